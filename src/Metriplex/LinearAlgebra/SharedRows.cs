using System.Runtime.InteropServices;
using Metriplex.Processes;

namespace Metriplex.LinearAlgebra;

/// <summary>The rows of a block matrix that this rank owns, numbered as a solver over all ranks wants them.</summary>
internal sealed class SharedRows : ISharedRows
{
    private readonly BlockPattern pattern;
    private readonly DofLayout[] layouts;
    private readonly long[] numbers;
    private readonly List<long> columns = [];
    private readonly List<double> values = [];
    private readonly Dictionary<int, (long Column, double Value)[]> globalRows = [];
    private BlockMatrix? matrix;

    /// <param name="pattern">That of the matrices.</param>
    /// <param name="layouts">That of each block of unknowns.</param>
    /// <param name="unknowns">The scalar columns that this rank owns, in the order wanted.</param>
    /// <param name="blockSize">The successive ones that belong to a node.</param>
    public SharedRows(BlockPattern pattern, DofLayout[] layouts, int[] unknowns, int blockSize)
    {
        (this.pattern, this.layouts, Unknowns, BlockSize) = (pattern, layouts, unknowns, blockSize);
        (Layout, Equations) = (DofLayout.Concatenate(layouts[0].Context, layouts), [.. unknowns]);
        Weights = [.. unknowns.Select(_ => 1.0)];
        long[] counts = Layout.Ranks.Concatenate<long>([unknowns.Length]);
        (First, Total) = (counts.Take(Layout.Ranks.Rank).Sum(), counts.Sum());
        double[] known = new double[pattern.Count];
        for (int row = 0; row < unknowns.Length; row++)
        {
            known[unknowns[row]] = First + row;
        }

        Layout.UpdateGhosts(known);
        numbers = Array.ConvertAll(known, number => (long)number);
    }

    public DofLayout Layout { get; }

    public int[] Unknowns { get; }

    /// <summary>The scalar row that goes with each unknown. It is the same one, unless the owner of this changes it.</summary>
    public int[] Equations { get; }

    /// <summary>The factor on each of those rows.</summary>
    public double[] Weights { get; }

    /// <summary>Whether to leave out the zeros, as one may if no later matrix has others.</summary>
    public bool DropsZeros { get; init; }

    public long First { get; }

    public int Count => Unknowns.Length;

    public long Total { get; }

    public int BlockSize { get; }

    /// <summary>The columns that this rank owns: those of a node together if all blocks share a space, else block after block.</summary>
    /// <param name="pattern">That of the matrices.</param>
    /// <param name="layouts">That of each block.</param>
    /// <param name="order">The blocks.</param>
    /// <param name="components">The successive columns of a block that belong to one node.</param>
    public static int[] OwnedColumns(BlockPattern pattern, DofLayout[] layouts, int[] order, int components) => pattern.IsUniform
        ? [.. layouts[0].OwnedDofs.Chunk(components)
            .SelectMany(node => order.SelectMany(block => node.Select(dof => pattern.Starts[block] + dof)))]
        : [.. order.SelectMany(block => layouts[block].OwnedDofs.Select(dof => pattern.Starts[block] + dof))];

    /// <summary>Takes the matrix to read. The owner of a global equation collects its shares.</summary>
    public void Load(BlockMatrix loaded)
    {
        matrix = loaded;
        for (int block = 0; block < layouts.Length; block++)
        {
            if (layouts[block].IsGlobal)
            {
                Collect(pattern.Starts[block], weight: 1, keptColumn: -1);
                (long Column, double Value)[][] toEach = [.. Enumerable.Repeat<(long, double)[]>([], Layout.Ranks.Count)];
                toEach[0] = [.. columns.Zip(values)];
                globalRows[pattern.Starts[block]] = [.. Layout.Ranks.Route(toEach).SelectMany(share => share)
                    .GroupBy(entry => entry.Column, (column, shares) => (column, shares.Sum(entry => entry.Value)))];
            }
        }
    }

    public void Read(int row, out ReadOnlySpan<long> rowColumns, out ReadOnlySpan<double> rowValues)
    {
        if (globalRows.Count > 0 && globalRows.TryGetValue(Equations[row], out (long Column, double Value)[]? entries))
        {
            rowColumns = Array.ConvertAll(entries, entry => entry.Column);
            rowValues = Array.ConvertAll(entries, entry => entry.Value);
            return;
        }

        Collect(Equations[row], Weights[row], keptColumn: First + row);
        rowColumns = CollectionsMarshal.AsSpan(columns);
        rowValues = CollectionsMarshal.AsSpan(values);
    }

    private void Collect(int equation, double weight, long keptColumn)
    {
        columns.Clear();
        values.Clear();
        int row = pattern.BlockOf(equation), dof = equation - pattern.Starts[row];
        for (int column = 0; column < pattern.Size; column++)
        {
            MatrixBlock block = matrix![row, column];
            for (int entry = block.Pattern.RowStart[dof]; entry < block.Pattern.RowStart[dof + 1] && !block.IsAbsent; entry++)
            {
                long number = numbers[pattern.Starts[column] + block.Pattern.Columns[entry]];
                if (!DropsZeros || block[entry] != 0 || number == keptColumn)
                {
                    columns.Add(number);
                    values.Add(weight * block[entry]);
                }
            }
        }
    }
}
