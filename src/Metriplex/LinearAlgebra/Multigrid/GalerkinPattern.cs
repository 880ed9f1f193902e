using System.Runtime.CompilerServices;
using Metriplex.LinearAlgebra.Orderings;

namespace Metriplex.LinearAlgebra.Multigrid;

/// <summary>The patterns of A P and of Pᵀ A P, for the matrices A on one pattern.</summary>
internal sealed class GalerkinPattern
{
    // Rows change places only within a window, which keeps the accesses of vectors local.
    private const int Window = 512;

    public GalerkinPattern(SparsityPattern fine, Transfer prolongation)
    {
        (Fine, Prolongation, Restriction) = (fine, prolongation, prolongation.Transposed());
        (RowStart, Columns) = Multiply(fine.RowStart, fine.Columns, prolongation.RowStart, prolongation.Columns, prolongation.ColumnCount);
        (int[] starts, int[] columns) = Multiply(Restriction.RowStart, Restriction.Columns, RowStart, Columns, prolongation.ColumnCount);
        for (int row = 0; row < prolongation.ColumnCount; row++)
        {
            Array.Sort(columns, starts[row], starts[row + 1] - starts[row]);
        }

        Coarse = new SparsityPattern(starts, columns);
        Order = SortByLength();
        (Places, LongestRow) = FindPlaces();
    }

    public SparsityPattern Fine { get; }

    public SparsityPattern Coarse { get; }

    public Transfer Prolongation { get; }

    public Transfer Restriction { get; }

    /// <summary>The fine node of each row of A P. Rows of one length stand together, so that their loops seldom mispredict.</summary>
    public int[] Order { get; }

    /// <summary>The rows of A P, in that order. Their columns are not sorted.</summary>
    public int[] RowStart { get; }

    public int[] Columns { get; }

    public int LongestRow { get; }

    /// <summary>False if a coarse row is too long for <see cref="Places"/>, as only that of a huge junction of lines is.</summary>
    public bool IsUsable => Enumerable.Range(0, Coarse.Count).All(row => Coarse.Row(row).Length <= ushort.MaxValue);

    /// <summary>For each of those rows, each entry of P there, and each of A P: where in its coarse row their product goes.</summary>
    public ushort[] Places { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Row(int place) => Columns.AsSpan(RowStart[place], RowStart[place + 1] - RowStart[place]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] SortByLength()
    {
        (int[] order, int[] starts) = (new int[Fine.Count], [.. RowStart]);
        for (int first = 0; first < order.Length; first += Window)
        {
            Span<int> rows = order.AsSpan(first, Math.Min(Window, order.Length - first));
            int[] columns = Columns[starts[first]..starts[first + rows.Length]];
            for (int row = 0; row < rows.Length; row++)
            {
                rows[row] = (Math.Min(starts[first + row + 1] - starts[first + row], ushort.MaxValue) * Window) + row;
            }

            rows.Sort();
            for (int place = first; place < first + rows.Length; place++)
            {
                int row = order[place] = first + (order[place] % Window), length = starts[row + 1] - starts[row];
                Array.Copy(columns, starts[row] - starts[first], Columns, RowStart[place], length);
                RowStart[place + 1] = RowStart[place] + length;
            }
        }

        return order;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (ushort[] Places, int LongestRow) FindPlaces()
    {
        (int[] firsts, int[] starts, int longest) = (new int[Fine.Count + 1], Prolongation.RowStart, 0);
        int[] placeOf = Permutation.Invert(Order);
        for (int place = 0; place < Fine.Count; place++)
        {
            longest = Math.Max(longest, Row(place).Length);
            firsts[place + 1] = checked(firsts[place] + (Row(place).Length * (starts[Order[place] + 1] - starts[Order[place]])));
        }

        ushort[] places = GC.AllocateUninitializedArray<ushort>(firsts[^1]), entryOf = new ushort[Coarse.Count];
        for (int coarse = 0; coarse < Coarse.Count; coarse++)
        {
            for (int entry = Coarse.RowStart[coarse]; entry < Coarse.RowStart[coarse + 1]; entry++)
            {
                entryOf[Coarse.Columns[entry]] = (ushort)(entry - Coarse.RowStart[coarse]);
            }

            foreach (int row in Restriction.Columns.AsSpan(Restriction.RowStart[coarse]..Restriction.RowStart[coarse + 1]))
            {
                ReadOnlySpan<int> reached = Row(placeOf[row]);
                int next = firsts[placeOf[row]] + (Prolongation.Columns.AsSpan(starts[row]).IndexOf(coarse) * reached.Length);
                foreach (int column in reached)
                {
                    places[next++] = entryOf[column];
                }
            }
        }

        return (places, longest);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int[] RowStart, int[] Columns) Multiply(int[] leftStart, int[] left, int[] rightStart, int[] right, int columnCount)
    {
        // The first pass only counts, since a list that grows would take three times the memory.
        int[] rowStart = new int[leftStart.Length], lastRow = new int[columnCount], columns = [];
        foreach (bool writes in (ReadOnlySpan<bool>)[false, true])
        {
            Array.Fill(lastRow, -1);
            columns = GC.AllocateUninitializedArray<int>(rowStart[^1]);
            for (int row = 0, next = 0; row < leftStart.Length - 1; rowStart[++row] = next)
            {
                foreach (int middle in left.AsSpan(leftStart[row]..leftStart[row + 1]))
                {
                    foreach (int column in right.AsSpan(rightStart[middle]..rightStart[middle + 1]))
                    {
                        if (writes && lastRow[column] != row)
                        {
                            columns[next] = column;
                        }

                        (next, lastRow[column]) = (checked(next + (lastRow[column] != row ? 1 : 0)), row);
                    }
                }
            }
        }

        return (rowStart, columns);
    }
}
