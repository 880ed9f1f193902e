using System.Runtime.CompilerServices;

namespace Metriplex.LinearAlgebra;

/// <summary>Finds scales that take the units out of a block matrix, so that pivots can be compared.</summary>
internal sealed class Equilibration(int blockSize)
{
    // Scales need be right only within a few powers of ten, so a sample of the rows is enough.
    private const int MeasuredRows = 1009;

    private const int Sweeps = 16;

    private readonly double[] magnitudes = new double[blockSize * blockSize];
    private readonly double[] scratch = new double[blockSize * blockSize];
    private readonly double[] blockRowScales = new double[blockSize];

    /// <summary>The factor on each block of unknowns.</summary>
    public double[] ColumnScales { get; } = new double[blockSize];

    /// <summary>Sets <see cref="ColumnScales"/> by balancing the small matrix of the blocks' magnitudes.</summary>
    public void BalanceColumns(PointBlockMatrix matrix)
    {
        if (blockSize == 1)
        {
            ColumnScales[0] = 1;
            return;
        }

        MeasureBlocks(matrix, spacing: 1 + (matrix.Pattern.Count / MeasuredRows));
        if (matrix.Pattern.Count >= MeasuredRows && magnitudes.AsSpan().Contains(0))
        {
            // The sample may have missed a block that lives in a small region.
            MeasureBlocks(matrix, spacing: 1);
        }

        BalanceColumns(magnitudes);
    }

    /// <summary>The same, given the magnitudes row by row.</summary>
    public void BalanceColumns(ReadOnlySpan<double> blockMagnitudes)
    {
        blockMagnitudes.CopyTo(magnitudes);

        // The fit to the logarithms removes any units at once, but heeds negligible blocks too much. Sums mend that.
        Array.Clear(ColumnScales);
        for (var k = 0; k < magnitudes.Length; k++)
        {
            scratch[k] = Math.Log(magnitudes[k]);
        }

        for (var sweep = 0; sweep < Sweeps; sweep++)
        {
            CentreLogarithms(blockRowScales, ColumnScales, blockSize, 1);
            CentreLogarithms(ColumnScales, blockRowScales, 1, blockSize);
        }

        for (var block = 0; block < blockSize; block++)
        {
            ColumnScales[block] = Math.Exp(ColumnScales[block]);
        }

        for (var sweep = 0; sweep < Sweeps; sweep++)
        {
            NormaliseSums(blockRowScales, ColumnScales, blockSize, 1);
            NormaliseSums(ColumnScales, blockRowScales, 1, blockSize);
        }

        // Powers of two scale without rounding.
        for (var block = 0; block < blockSize; block++)
        {
            ColumnScales[block] = Math.ScaleB(1, Math.ILogB(ColumnScales[block]));
        }
    }

    /// <summary>Balances the columns, then finds block-major scales that bring each row's absolute sum into [1, 2).</summary>
    /// <returns>False if a row is zero or not finite.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Balance(PointBlockMatrix matrix, Span<double> rowScales)
    {
        BalanceColumns(matrix);
        var (values, rowStart, nodes, size) = (matrix.Values, matrix.Pattern.RowStart, matrix.Pattern.Count, blockSize);
        var columnScales = ColumnScales;
        for (var node = 0; node < nodes; node++)
        {
            for (var row = 0; row < size; row++)
            {
                var sum = 0.0;
                for (var entry = rowStart[node]; entry < rowStart[node + 1]; entry++)
                {
                    for (var column = 0; column < columnScales.Length; column++)
                    {
                        sum += Math.Abs(values[(entry * size + row) * size + column]) * columnScales[column];
                    }
                }

                if (!double.IsNormal(sum))
                {
                    return false;
                }

                var exponent = BitConverter.DoubleToInt64Bits(sum) >> 52;
                rowScales[row * nodes + node] = BitConverter.Int64BitsToDouble((2046 - exponent) << 52);
            }
        }

        return true;
    }

    // The rows of fixed nodes have an arbitrary diagonal, so diagonal entries count only where there is nothing else.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MeasureBlocks(PointBlockMatrix matrix, int spacing)
    {
        var (graph, values, area) = (matrix.Pattern, matrix.Values, magnitudes.Length);
        Array.Clear(magnitudes);
        Array.Clear(scratch);
        for (var node = 0; node < graph.Count; node += spacing)
        {
            var (first, diagonal, end) = (graph.RowStart[node] * area, graph.Diagonal[node] * area, graph.RowStart[node + 1] * area);
            for (var k = 0; k < area; k++)
            {
                var sum = 0.0;
                for (var block = first; block < end; block += area)
                {
                    sum += block == diagonal ? 0 : Math.Abs(values[block + k]);
                }

                magnitudes[k] += sum;
                scratch[k] += Math.Abs(values[diagonal + k]);
            }
        }

        for (var k = 0; k < area; k++)
        {
            magnitudes[k] = magnitudes[k] == 0 ? scratch[k] : magnitudes[k];
        }
    }

    private void CentreLogarithms(double[] shifts, double[] otherShifts, int stride, int otherStride)
    {
        for (var i = 0; i < blockSize; i++)
        {
            var (sum, count) = (0.0, 0);
            for (var j = 0; j < blockSize; j++)
            {
                var logarithm = scratch[i * stride + j * otherStride];
                if (double.IsFinite(logarithm))
                {
                    sum += logarithm + otherShifts[j];
                    count++;
                }
            }

            shifts[i] = -sum / Math.Max(count, 1);
        }
    }

    private void NormaliseSums(double[] scales, double[] otherScales, int stride, int otherStride)
    {
        for (var i = 0; i < blockSize; i++)
        {
            var sum = 0.0;
            for (var j = 0; j < blockSize; j++)
            {
                sum += magnitudes[i * stride + j * otherStride] * otherScales[j];
            }

            scales[i] = double.IsNormal(sum) ? 1 / sum : 1;
        }
    }
}
