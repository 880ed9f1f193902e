using System.Runtime.CompilerServices;

namespace Metriplex.LinearAlgebra.Multigrid;

/// <summary>The matrix P, in compressed rows, that takes values at the nodes of one level to those of another.</summary>
internal sealed record Transfer(int[] RowStart, int[] Columns, float[] Weights, int ColumnCount)
{
    public int RowCount => RowStart.Length - 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Transfer Transposed()
    {
        var transposed = new Transfer(new int[ColumnCount + 1], new int[Columns.Length], new float[Columns.Length], RowCount);
        int[] starts = transposed.RowStart;
        foreach (int column in Columns)
        {
            starts[column]++;
        }

        for (int column = 0; column < ColumnCount; column++)
        {
            starts[column + 1] += starts[column];
        }

        for (int row = RowCount - 1; row >= 0; row--)
        {
            for (int entry = RowStart[row]; entry < RowStart[row + 1]; entry++)
            {
                int place = --starts[Columns[entry]];
                (transposed.Columns[place], transposed.Weights[place]) = (row, Weights[entry]);
            }
        }

        return transposed;
    }
}
