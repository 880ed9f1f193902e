using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Metriplex.LinearAlgebra.Dense;

namespace Metriplex.LinearAlgebra.Multigrid;

/// <summary>Is shown each row of A P as it is formed.</summary>
internal unsafe interface IProductRows
{
    /// <param name="place">That of the row in <see cref="GalerkinPattern.Order"/>.</param>
    /// <param name="blocks">Its values.</param>
    /// <param name="offsets">For each coarse node that it reaches: where its block lies among them.</param>
    void Keep(int place, double* blocks, int* offsets);
}

/// <summary>Forms Pᵀ A P, in which the fixed unknowns take no part.</summary>
internal sealed unsafe class GalerkinProduct<TSize>(GalerkinPattern pattern, int blockSize, FixedUnknowns fixedUnknowns)
    where TSize : struct, IBlockSize
{
    private readonly PinnedBuffer<double> sums = new((pattern.LongestRow + 1L) * blockSize * blockSize);
    private readonly PinnedBuffer<int> slots = new(pattern.Coarse.Count);

    private int Size
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => TSize.Of(blockSize);
    }

    private int Area
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Size * Size;
    }

    /// <summary>Where all the rows of an aggregate are conditions, it leaves a row of zeros.</summary>
    public void Form(PointBlockMatrix fine, PointBlockMatrix product, IProductRows? rows = null)
    {
        fine.RequireShape(pattern.Fine, blockSize);
        product.RequireShape(pattern.Coarse, blockSize);
        Array.Clear(product.Values);
        fixed (double* values = fine.Values, coarse = product.Values)
        fixed (ushort* places = pattern.Places)
        {
            ushort* next = places;
            for (int place = 0; place < pattern.Fine.Count; place++)
            {
                MultiplyRow(values, place);
                rows?.Keep(place, sums.Start, slots.Start);
                next = AddRow(coarse, place, next);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddScaled(double weight, double* block, double* target)
    {
        if (Area == Vector256<double>.Count)
        {
            Simd.AddScaled(Vector256.Load(target), Vector256.Load(block), weight).Store(target);
            return;
        }

        int index = 0;
        for (; index + 4 <= Area; index += 4)
        {
            Simd.AddScaled(Vector256.Load(target + index), Vector256.Load(block + index), weight).Store(target + index);
        }

        for (; index < Area; index++)
        {
            target[index] += weight * block[index];
        }
    }

    /// <summary>One row of A P, into <see cref="sums"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MultiplyRow(double* values, int place)
    {
        (int[] starts, int[] columns, float[] weights, _) = pattern.Prolongation;
        ReadOnlySpan<int> reached = pattern.Row(place);
        int row = pattern.Order[place];
        int* slotOf = slots.Start;
        double* sum = sums.Start, masked = sum + (pattern.LongestRow * Area);
        for (int slot = 0; slot < reached.Length; slot++)
        {
            slotOf[reached[slot]] = slot * Area;
        }

        new Span<double>(sum, reached.Length * Area).Clear();
        (int[] nodes, uint[] fixedColumns) = (pattern.Fine.Columns, fixedUnknowns.Columns);
        for (int entry = pattern.Fine.RowStart[row], last = pattern.Fine.RowStart[row + 1]; entry < last; entry++)
        {
            int node = nodes[entry];
            double* block = values + ((nint)entry * Area);
            if (fixedColumns[node] != 0)
            {
                for (int index = 0; index < Area; index++)
                {
                    masked[index] = ((fixedColumns[node] >> (index % Size)) & 1) == 0 ? block[index] : 0;
                }

                block = masked;
            }

            for (int read = starts[node], end = starts[node + 1]; read < end; read++)
            {
                AddScaled(Simd.Widen(weights[read]), block, sum + slotOf[columns[read]]);
            }
        }
    }

    /// <summary>Adds that row to the coarse rows that its node belongs to, and gives the places of the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ushort* AddRow(double* coarse, int place, ushort* places)
    {
        ReadOnlySpan<int> reached = pattern.Row(place);
        int row = pattern.Order[place];
        uint fixedRows = fixedUnknowns.Rows[row];
        double* sum = sums.Start;
        for (int index = 0; fixedRows != 0 && index < reached.Length * Area; index++)
        {
            sum[index] = ((fixedRows >> (index % Area / Size)) & 1) == 0 ? sum[index] : 0;
        }

        (int[] starts, int[] columns, float[] weights, _) = pattern.Prolongation;
        for (int entry = starts[row]; entry < starts[row + 1]; entry++, places += reached.Length)
        {
            double weight = Simd.Widen(weights[entry]);
            double* target = coarse + ((nint)pattern.Coarse.RowStart[columns[entry]] * Area);
            for (nint slot = 0; slot < reached.Length; slot++)
            {
                AddScaled(weight, sum + (slot * Area), target + (places[slot] * Area));
            }
        }

        return places;
    }
}
