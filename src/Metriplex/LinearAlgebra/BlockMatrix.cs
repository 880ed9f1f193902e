using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Metriplex.LinearAlgebra;

/// <summary>A square matrix of rectangular sparse blocks, with a row and a column of blocks for each unknown of a system.</summary>
/// <remarks>
/// A group of blocks on one pattern may be stored interleaved, as small dense blocks that the factorisations work on directly.
/// The others are stored apart, or not at all if they are zero. Complete factors read them there, and incomplete ones from a copy
/// that is one scalar matrix.
/// </remarks>
internal sealed class BlockMatrix
{
    private readonly MatrixBlock[,] blocks;
    private readonly Group[] groups;
    private readonly double[][] arrays;
    private PointBlockMatrix? merged;

    /// <summary>Stores all blocks, and interleaves them if they have one pattern.</summary>
    /// <param name="size">The number of unknowns.</param>
    /// <param name="patternOf">The pattern of the block in a row and a column. It is the transpose of that in the mirrored place.</param>
    public BlockMatrix(int size, Func<int, int, SparsityPattern> patternOf)
        : this(BlockPattern.Of(size, patternOf), (_, _) => true, [[.. Enumerable.Range(0, size)]])
    {
    }

    /// <param name="pattern">The patterns.</param>
    /// <param name="isStored">Whether the block in a row and a column may be other than zero.</param>
    /// <param name="together">Groups of unknowns whose blocks are to be interleaved, if they have one pattern.</param>
    public BlockMatrix(BlockPattern pattern, Func<int, int, bool> isStored, IEnumerable<int[]> together)
        : this(
            pattern,
            [.. together.Where(members => pattern.Part(members).IsUniform)
                .Select(members => new Group(members, new PointBlockMatrix(pattern[members[0], members[0]], members.Length)))],
            (row, column) => isStored(row, column) ? MatrixBlock.Apart(pattern[row, column]) : MatrixBlock.Absent(pattern[row, column]))
    {
    }

    /// <summary>A view that shares the values of an interleaved matrix.</summary>
    public BlockMatrix(PointBlockMatrix matrix)
        : this(
            BlockPattern.Of(matrix.BlockSize, (_, _) => matrix.Pattern),
            [new Group([.. Enumerable.Range(0, matrix.BlockSize)], matrix)],
            (_, _) => default)
    {
    }

    private BlockMatrix(BlockPattern pattern, Group[] groups, Func<int, int, MatrixBlock> apart)
    {
        (Pattern, Size, this.groups, blocks) = (pattern, pattern.Size, groups, new MatrixBlock[pattern.Size, pattern.Size]);
        List<double[]> all = [];
        foreach ((int[] members, PointBlockMatrix matrix) in groups)
        {
            all.Add(matrix.Values);
            for (int index = 0, area = members.Length * members.Length; index < area; index++)
            {
                blocks[members[index / members.Length], members[index % members.Length]] = new(matrix.Pattern, matrix.Values, index, area);
            }
        }

        for (int index = 0; index < blocks.Length; index++)
        {
            (int row, int column) = Math.DivRem(index, Size);
            if (blocks[row, column].Pattern is null)
            {
                blocks[row, column] = apart(row, column);
                all.Add(blocks[row, column].Values);
            }
        }

        arrays = [.. all];
        all.ForEach(values => StoredValues += values.Length);
    }

    public BlockPattern Pattern { get; }

    public int Size { get; }

    public long StoredValues { get; private set; }

    public MatrixBlock this[int row, int column] => blocks[row, column];

    /// <summary>A view of the rows and columns of some unknowns, which must not divide an interleaved group.</summary>
    public BlockMatrix Part(int[] members) => members.Length == Size ? this : new(
        Pattern.Part(members),
        [.. groups.Where(group => members.Contains(group.Members[0]))
            .Select(group => group with { Members = Array.ConvertAll(group.Members, member => Array.IndexOf(members, member)) })],
        (row, column) => blocks[members[row], members[column]]);

    public void Clear() => Array.ForEach(arrays, static values => Array.Clear(values));

    /// <summary>Adds weight · A x to y.</summary>
    public void MultiplyAdd(double weight, ReadOnlySpan<double> x, Span<double> y)
    {
        for (int index = 0; index < blocks.Length; index++)
        {
            (int row, int column) = Math.DivRem(index, Size);
            blocks[row, column].MultiplyAdd(weight, x[Pattern.Range(column)], y[Pattern.Range(row)]);
        }
    }

    /// <summary>Leaves in one scalar row a single entry: that of the same degree of freedom, in a block of the same space.</summary>
    public void ReplaceRow(int row, int dof, int column, double value)
    {
        for (int other = 0; other < Size; other++)
        {
            MatrixBlock block = blocks[row, other];
            for (int entry = block.Pattern.RowStart[dof]; entry < block.Pattern.RowStart[dof + 1]; entry++)
            {
                block[entry] = 0;
            }
        }

        Diagonal(row, dof, column) = value;
    }

    public ref double Diagonal(int row, int dof, int column) => ref blocks[row, column][blocks[row, column].Pattern.Diagonal[dof]];

    /// <summary>Sets entries that are not finite to zero, and tells whether there were any.</summary>
    public bool DropSingularEntries()
    {
        bool found = false;
        foreach (double[] values in arrays)
        {
            foreach (ref double value in values.AsSpan())
            {
                found |= !double.IsFinite(value);
                value = double.IsFinite(value) ? value : 0;
            }
        }

        return found;
    }

    /// <summary>The largest magnitude in each block, row by row.</summary>
    /// <param name="largest">Receives them.</param>
    /// <param name="skipped">For each row of blocks, the scalar rows to leave out, ascending. Those of one space are the same.</param>
    public void MeasureBlocks(Span<double> largest, int[][] skipped)
    {
        largest.Clear();
        Span<double> ofGroup = stackalloc double[largest.Length];
        foreach ((int[] members, _) in groups)
        {
            ofGroup.Clear();
            MeasureRows(blocks[members[0], members[0]], skipped[members[0]], ofGroup[..(members.Length * members.Length)]);
            for (int index = 0; index < members.Length * members.Length; index++)
            {
                largest[(members[index / members.Length] * Size) + members[index % members.Length]] = ofGroup[index];
            }
        }

        for (int index = 0; index < largest.Length; index++)
        {
            if (blocks[index / Size, index % Size] is { Stride: 1 } block && largest[index] == 0)
            {
                MeasureRows(block, skipped[index / Size], largest.Slice(index, 1));
            }
        }
    }

    /// <summary>The matrix in the shape of <see cref="BlockPattern.PointBlocks"/>. It acts on the unknowns one after another.</summary>
    public PointBlockMatrix AsPointBlocks()
    {
        if (Pattern.IsUniform)
        {
            return groups is [var whole] && whole.Members.Length == Size
                ? whole.Matrix
                : throw new InvalidOperationException("The blocks are stored apart.");
        }

        merged ??= new PointBlockMatrix(Pattern.PointBlocks.Pattern, 1);
        Merge(merged.Values);
        return merged;
    }

    private static void MeasureRows(MatrixBlock block, int[] skipped, Span<double> largest)
    {
        int[] starts = block.Pattern.RowStart;
        for (int run = 0, first = 0; run <= skipped.Length; run++)
        {
            int end = run < skipped.Length ? starts[skipped[run]] : starts[^1];
            Measure(block.Values.AsSpan(block.Offset + (first * block.Stride), (end - first) * block.Stride), largest);
            first = run < skipped.Length ? starts[skipped[run] + 1] : end;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Measure(ReadOnlySpan<double> interleaved, Span<double> largest)
    {
        if (largest.Length == 1)
        {
            largest[0] = double.MaxNative(largest[0], Vectors.MaxNorm(interleaved));
            return;
        }

        for (int start = 0; start < interleaved.Length; start += largest.Length)
        {
            int i = 0;
            for (; i + Vector256<double>.Count <= largest.Length; i += Vector256<double>.Count)
            {
                Vector256<double> values = Vector256.Abs(Vector256.Create(interleaved[(start + i)..]));
                Vector256.MaxNative(Vector256.Create<double>(largest[i..]), values).CopyTo(largest[i..]);
            }

            for (; i < largest.Length; i++)
            {
                largest[i] = double.MaxNative(largest[i], Math.Abs(interleaved[start + i]));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Merge(double[] target)
    {
        for (int row = 0, next = 0; row < Size; row++)
        {
            for (int dof = 0; dof < Pattern[row, row].Count; dof++)
            {
                for (int column = 0; column < Size; column++)
                {
                    MatrixBlock block = blocks[row, column];
                    for (int entry = block.Pattern.RowStart[dof], end = block.Pattern.RowStart[dof + 1]; entry < end; entry++)
                    {
                        target[next++] = block[entry];
                    }
                }
            }
        }
    }

    private sealed record Group(int[] Members, PointBlockMatrix Matrix);
}
