using System.Runtime.CompilerServices;

namespace Metriplex.LinearAlgebra.Multigrid;

/// <summary>The patterns of A P and of Pᵀ A P, for the matrices A on one pattern.</summary>
internal sealed class GalerkinPattern
{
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
        (Places, LongestRow) = FindPlaces();
    }

    public SparsityPattern Fine { get; }

    public SparsityPattern Coarse { get; }

    public Transfer Prolongation { get; }

    public Transfer Restriction { get; }

    /// <summary>The rows of A P, which are not sorted.</summary>
    public int[] RowStart { get; }

    public int[] Columns { get; }

    public int LongestRow { get; }

    /// <summary>False if a coarse row is too long for <see cref="Places"/>, as only that of a huge junction of lines is.</summary>
    public bool IsUsable => Enumerable.Range(0, Coarse.Count).All(row => Coarse.Row(row).Length <= ushort.MaxValue);

    /// <summary>For each fine row, each entry of P there, and each of A P: where in its coarse row their product goes.</summary>
    public ushort[] Places { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Row(int row) => Columns.AsSpan(RowStart[row], RowStart[row + 1] - RowStart[row]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (ushort[] Places, int LongestRow) FindPlaces()
    {
        (int[] firsts, int[] starts, int longest) = (new int[Fine.Count + 1], Prolongation.RowStart, 0);
        for (int row = 0; row < Fine.Count; row++)
        {
            longest = Math.Max(longest, Row(row).Length);
            firsts[row + 1] = checked(firsts[row] + (Row(row).Length * (starts[row + 1] - starts[row])));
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
                int next = firsts[row] + (Prolongation.Columns.AsSpan(starts[row]).IndexOf(coarse) * Row(row).Length);
                foreach (int column in Row(row))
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
