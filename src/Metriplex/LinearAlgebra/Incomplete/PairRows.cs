using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Metriplex.LinearAlgebra.Dense;

namespace Metriplex.LinearAlgebra.Incomplete;

/// <summary>An incomplete factor with two unknowns at each node, as a field and its mixed variable are. A block is one register.</summary>
internal sealed unsafe class PairRows(IncompletePattern pattern, int workers) : IIncompleteRows
{
    private const int Area = 4;

    private readonly Equilibration equilibration = new(blockSize: 2);
    private readonly PinnedBuffer<float> lower = new((long)Area * pattern.Lower.Columns.Length);
    private readonly PinnedBuffer<float> upper = new((long)Area * pattern.Upper.Columns.Length);
    private readonly PinnedBuffer<Vector256<double>> inverses = new(pattern.Order.Length);
    private readonly PinnedBuffer<Vector256<double>> work = new((long)pattern.Order.Length * workers);

    private Vector128<double> ColumnScales => Vector128.Create(equilibration.ColumnScales);

    public void Prepare(PointBlockMatrix matrix) => equilibration.BalanceColumns(matrix);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Factor(PointBlockMatrix matrix, int first, int end, int worker)
    {
        // Updates outside the pattern land in the dense row too. That spares a test, and nothing reads them.
        Vector256<double>* dense = work.Start + ((long)worker * pattern.Order.Length);
        Vector256<double> scales = Pairs.Spread(ColumnScales), ones = default;
        Vector128<float> total = default;
        float* above = upper.Start;
        fixed (double* values = matrix.Values)
        fixed (int* lowerStart = pattern.Lower.Start, lowerColumns = pattern.Lower.Columns, lowerSources = pattern.Lower.Sources)
        fixed (int* upperStart = pattern.Upper.Start, upperEnd = pattern.Upper.End, upperColumns = pattern.Upper.Columns)
        fixed (int* upperSources = pattern.Upper.Sources, order = pattern.Order, diagonal = matrix.Pattern.Diagonal)
        {
            for (nint row = first; row < end; row++)
            {
                Load(values, scales, lowerSources, lowerColumns, lowerStart[row], lowerStart[row + 1], dense);
                Load(values, scales, upperSources, upperColumns, upperStart[row], upperEnd[row], dense);
                dense[row] = scales * Pairs.Transpose(Vector256.Load(values + (Area * (nint)diagonal[order[row]])));
                for (nint entry = lowerStart[row], stop = lowerStart[row + 1]; entry < stop; entry++)
                {
                    nint earlier = lowerColumns[entry];
                    Vector256<double> factor = dense[earlier];
                    for (nint k = upperStart[earlier], last = upperEnd[earlier]; k < last; k++)
                    {
                        dense[upperColumns[k]] -= Pairs.Multiply(factor, Simd.LoadWidened(above + (Area * k)));
                    }
                }

                Vector256<double> inverse = inverses.Start[row] = Pairs.Invert(dense[row]);
                ones += Pairs.Multiply(inverse, dense[row]);
                total += Store(dense, lowerColumns, lowerStart[row], lowerStart[row + 1], inverse, lower.Start)
                    + Store(dense, upperColumns, upperStart[row], upperEnd[row], inverse, above);
            }
        }

        return double.IsFinite(Vector256.Sum(ones) + Vector128.Sum(total));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(double* rightSide, int first, int end)
    {
        Vector256<double>* x = work.Start, inverse = inverses.Start;
        float* values = lower.Start;
        double* second = rightSide + pattern.Order.Length;
        fixed (int* pinnedStart = pattern.Lower.Start, pinnedColumns = pattern.Lower.Columns, pinnedOrder = pattern.Order)
        {
            int* start = pinnedStart, columns = pinnedColumns, order = pinnedOrder;
            for (nint row = first; row < end; row++)
            {
                Vector256<double> own = inverse[row] * Pairs.Spread(Vector128.Create(rightSide[order[row]], second[order[row]]));
                x[row] = Pairs.Spread(Pairs.Fold(own - Multiply(values, columns, start[row], start[row + 1], x)));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backward(double* solution, int first, int end)
    {
        Vector256<double>* x = work.Start;
        Vector128<double> scales = ColumnScales;
        float* values = upper.Start;
        double* second = solution + pattern.Order.Length;
        fixed (int* pinnedEnd = pattern.Upper.End, pinnedColumns = pattern.Upper.Columns, pinnedOrder = pattern.Order)
        {
            int* ends = pinnedEnd, columns = pinnedColumns, order = pinnedOrder;
            for (nint row = end - 1; row >= first; row--)
            {
                Vector128<double> own =
                    Vector128.Load((double*)(x + row) + 1) - Pairs.Fold(Multiply(values, columns, ends[row + 1], ends[row], x));
                x[row] = Pairs.Spread(own);
                own *= scales;
                (solution[order[row]], second[order[row]]) = (own[0], own[1]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Multiply(float* values, int* columns, nint entry, nint end, Vector256<double>* x)
    {
        Simd.Prefetch(columns + entry);
        Vector256<double> even = default, odd = default;
        for (; entry + 1 < end; entry += 2)
        {
            Simd.Prefetch(values + (Area * entry));
            even = Vector256.MultiplyAddEstimate(Simd.LoadWidened(values + (Area * entry)), x[columns[entry]], even);
            odd = Vector256.MultiplyAddEstimate(Simd.LoadWidened(values + (Area * entry) + Area), x[columns[entry + 1]], odd);
        }

        return entry < end ? even + odd + (Simd.LoadWidened(values + (Area * entry)) * x[columns[entry]]) : even + odd;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Load(
        double* values, Vector256<double> scales, int* sources, int* columns, nint entry, nint end, Vector256<double>* dense)
    {
        for (; entry < end; entry++)
        {
            dense[columns[entry]] =
                sources[entry] < 0 ? default : scales * Pairs.Transpose(Vector256.Load(values + (Area * (nint)sources[entry])));
        }
    }

    // Returns the sum of what it stores, which is finite only if every term is.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Store(
        Vector256<double>* dense, int* columns, nint entry, nint end, Vector256<double> inverse, float* values)
    {
        Vector128<float> total = default;
        for (; entry < end; entry++)
        {
            Vector128<float> block = Pairs.Narrow(Pairs.Multiply(inverse, dense[columns[entry]]));
            block.Store(values + (Area * entry));
            total += block;
        }

        return total;
    }
}
