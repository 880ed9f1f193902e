using System.Runtime.CompilerServices;

namespace Metriplex.LinearAlgebra;

/// <summary>The entries of a block that are not zero, in compressed rows.</summary>
internal sealed record PackedBlock(int[] RowStart, int[] Columns, double[] Values)
{
    /// <summary>Packs a block, into the arrays of an earlier one if they fit. Null if it is zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static PackedBlock? Of(MatrixBlock block, PackedBlock? earlier = null)
    {
        SparsityPattern pattern = block.Pattern;
        int count = 0;
        for (int entry = 0; entry < pattern.Columns.Length && !block.IsAbsent; entry++)
        {
            count += block[entry] != 0 ? 1 : 0;
        }

        if (count == 0)
        {
            return null;
        }

        PackedBlock packed =
            earlier?.Columns.Length >= count ? earlier : new(new int[pattern.Count + 1], new int[count], new double[count]);
        (int[] starts, int[] columns, double[] values) = packed;
        for (int row = 0, next = 0; row < pattern.Count; starts[++row] = next)
        {
            for (int entry = pattern.RowStart[row]; entry < pattern.RowStart[row + 1]; entry++)
            {
                if (block[entry] != 0)
                {
                    (columns[next], values[next]) = (pattern.Columns[entry], block[entry]);
                    next++;
                }
            }
        }

        return packed;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Subtract(ReadOnlySpan<double> x, Span<double> target)
    {
        (int[] starts, int[] columns, double[] values) = this;
        for (int row = 0; row < target.Length; row++)
        {
            double sum = 0;
            for (int entry = starts[row], end = starts[row + 1]; entry < end; entry++)
            {
                sum += values[entry] * x[columns[entry]];
            }

            target[row] -= sum;
        }
    }
}
