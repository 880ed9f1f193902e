using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace Metriplex.LinearAlgebra;

/// <summary>The pattern of each block of a square matrix. Its scalar rows and columns are numbered block after block.</summary>
internal sealed class BlockPattern
{
    private readonly SparsityPattern[] patterns;
    private readonly ConcurrentDictionary<Type, Lazy<object>> analyses = new();

    private BlockPattern(int size, SparsityPattern[] patterns)
    {
        (Size, this.patterns) = (size, patterns);
        IsUniform = Array.TrueForAll(patterns, pattern => pattern == patterns[0]);
        HasPointBlocks = IsUniform && !patterns[0].RepeatsRows;
        Starts = new int[size + 1];
        for (int block = 0; block < size; block++)
        {
            Starts[block + 1] = checked(Starts[block] + this[block, block].Count);
        }
    }

    /// <summary>The number of blocks in a row.</summary>
    public int Size { get; }

    /// <summary>The first scalar row of each block, and last their number.</summary>
    public int[] Starts { get; }

    public int Count => Starts[Size];

    public long Entries => patterns.Sum(pattern => (long)pattern.Columns.Length);

    /// <summary>Whether all blocks have one pattern.</summary>
    public bool IsUniform { get; }

    /// <summary>Whether that is a pattern of scalars, so that the unknowns of a node make one small dense block.</summary>
    public bool HasPointBlocks { get; }

    /// <summary>The same entries as a <see cref="PointBlockMatrix"/> has them: in small dense blocks if uniform, else as scalars.</summary>
    public (SparsityPattern Pattern, int BlockSize) PointBlocks => IsUniform ? (patterns[0], Size) : (Shared(Merge), 1);

    public SparsityPattern this[int row, int column] => patterns[(row * Size) + column];

    /// <summary>The scalar rows of a block.</summary>
    public Range Range(int block) => Starts[block]..Starts[block + 1];

    /// <summary>The rows and columns of some unknowns.</summary>
    public BlockPattern Part(int[] members) => Of(members.Length, (row, column) => this[members[row], members[column]]);

    /// <summary>The same patterns give the same object, so that each is analysed only once.</summary>
    /// <param name="size">The number of blocks in a row.</param>
    /// <param name="patternOf">The pattern of the block in a row and a column. It is the transpose of that in the mirrored place.</param>
    public static BlockPattern Of(int size, Func<int, int, SparsityPattern> patternOf)
    {
        SparsityPattern[] patterns = [.. Enumerable.Range(0, size * size).Select(index => patternOf(index / size, index % size))];
        List<BlockPattern> known = patterns[0].Shared(() => new List<BlockPattern>());
        lock (known)
        {
            if (known.Find(other => other.patterns.SequenceEqual(patterns)) is not { } found)
            {
                known.Add(found = new BlockPattern(size, patterns));
            }

            return found;
        }
    }

    /// <summary>Computes an analysis once for each type, however many threads ask for it.</summary>
    public T Shared<T>(Func<T> analyse)
        where T : class =>
        (T)analyses.GetOrAdd(typeof(T), new Lazy<object>(analyse)).Value;

    /// <summary>The block that a scalar row lies in.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int BlockOf(int row)
    {
        int block = 0;
        while (Starts[block + 1] <= row)
        {
            block++;
        }

        return block;
    }

    /// <summary>The first block whose rows and columns have the same patterns as this one's, as those of one space do.</summary>
    public int FirstAlike(int block) => Enumerable.Range(0, block + 1).First(first =>
        Enumerable.Range(0, Size).All(other => this[first, other] == this[block, other] && this[other, first] == this[other, block]));

    /// <summary>For each entry of each block, row by row: that of the mirrored block with row and column exchanged.</summary>
    public int[][] Mirrors() =>
        [.. patterns.Select((block, index) => block.Shared(() => Transpose(block, this[index % Size, index / Size])))];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Transpose(SparsityPattern pattern, SparsityPattern mirrored)
    {
        int[] next = mirrored.RowStart[..^1], columns = pattern.Columns, entries = new int[columns.Length];
        for (int entry = 0; entry < columns.Length; entry++)
        {
            entries[entry] = next[columns[entry]]++;
        }

        return entries;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private SparsityPattern Merge()
    {
        int[] rowStart = new int[Count + 1], columns = new int[checked((int)Entries)];
        for (int row = 0, next = 0; row < Size; row++)
        {
            for (int dof = 0; dof < this[row, row].Count; dof++)
            {
                for (int column = 0; column < Size; column++)
                {
                    foreach (int other in this[row, column].Row(dof))
                    {
                        columns[next++] = Starts[column] + other;
                    }
                }

                rowStart[Starts[row] + dof + 1] = next;
            }
        }

        return new SparsityPattern(rowStart, columns);
    }
}
