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
        for (int row = 0; row < fine.Count; row++)
        {
            LongestRow = Math.Max(LongestRow, RowStart[row + 1] - RowStart[row]);
        }
    }

    public SparsityPattern Fine { get; }

    public SparsityPattern Coarse { get; }

    public Transfer Prolongation { get; }

    public Transfer Restriction { get; }

    /// <summary>The rows of A P, which are not sorted.</summary>
    public int[] RowStart { get; }

    public int[] Columns { get; }

    public int LongestRow { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Row(int row) => Columns.AsSpan(RowStart[row], RowStart[row + 1] - RowStart[row]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int[] RowStart, int[] Columns) Multiply(int[] leftStart, int[] left, int[] rightStart, int[] right, int columnCount)
    {
        int[] rowStart = new int[leftStart.Length], lastRow = new int[columnCount];
        List<int> columns = new(left.Length);
        Array.Fill(lastRow, -1);
        for (int row = 0; row < leftStart.Length - 1; rowStart[++row] = columns.Count)
        {
            foreach (int middle in left.AsSpan(leftStart[row]..leftStart[row + 1]))
            {
                foreach (int column in right.AsSpan(rightStart[middle]..rightStart[middle + 1]))
                {
                    if (lastRow[column] != row)
                    {
                        lastRow[column] = row;
                        columns.Add(column);
                    }
                }
            }
        }

        return (rowStart, [.. columns]);
    }
}
