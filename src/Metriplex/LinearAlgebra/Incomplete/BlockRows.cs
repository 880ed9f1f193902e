using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Metriplex.LinearAlgebra.Dense;

namespace Metriplex.LinearAlgebra.Incomplete;

/// <summary>An incomplete factor with several unknowns at each node.</summary>
/// <remarks>
/// Blocks are column-major. Those in double precision, and the work vector, pad each column to whole strips. Those in
/// single precision are packed: a load may run into the next column, but what it brings only ever reaches padding.
/// </remarks>
internal sealed unsafe class BlockRows<TSize> : IIncompleteRows
    where TSize : struct, IBlockSize
{
    private readonly IncompletePattern pattern;
    private readonly int blockSize;
    private readonly int nodes;
    private readonly Equilibration equilibration;
    private readonly PinnedBuffer<float> lower;
    private readonly PinnedBuffer<float> upper;
    private readonly PinnedBuffer<double> inverses;
    private readonly PinnedBuffer<double> work;
    private readonly (PinnedBuffer<double> Row, PinnedBuffer<int> Slots)[] scratch;

    public BlockRows(IncompletePattern pattern, int blockSize, int workers)
    {
        this.pattern = pattern;
        this.blockSize = blockSize;
        nodes = pattern.Order.Length;
        equilibration = new Equilibration(blockSize);
        lower = new((long)pattern.Lower.Columns.Length * Size * Size);
        upper = new((long)pattern.Upper.Columns.Length * Size * Size);
        inverses = new((long)nodes * Size * Height);
        work = new((long)nodes * Height);
        scratch = new (PinnedBuffer<double>, PinnedBuffer<int>)[workers];
        for (var worker = 0; worker < workers; worker++)
        {
            scratch[worker] = (new((pattern.LongestRow + 1L) * Size * Height), new(nodes + blockSize));
        }
    }

    private int Size
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => TSize.Of(blockSize);
    }

    private int Height
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (TSize.Of(blockSize) + Strip<TSize>.Length - 1) & -Strip<TSize>.Length;
    }

    public void Prepare(PointBlockMatrix matrix) => equilibration.BalanceColumns(matrix);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Factor(PointBlockMatrix matrix, int first, int end, int worker)
    {
        // Slot 0 of the row is unused, so that a zero in the table of slots means "outside the pattern".
        var blocks = scratch[worker].Row.Start;
        var slots = scratch[worker].Slots.Start;
        nint area = Size * Height;
        var (below, above) = (pattern.Lower, pattern.Upper);
        for (var row = first; row < end; row++)
        {
            var middle = Load(matrix, below, row, blocks, slots, 1);
            slots[row] = middle;
            var diagonal = blocks + middle * area;
            LoadBlock(matrix, matrix.Pattern.Diagonal[pattern.Order[row]], diagonal);
            Load(matrix, above, row, blocks, slots, middle + 1);
            for (var slot = 1; slot < middle; slot++)
            {
                Eliminate(below.Columns[below.Start[row] + slot - 1], blocks + slot * area, blocks, slots);
            }

            slots[row] = 0;
            var inverse = inverses.Start + row * area;
            var inverted = GaussJordan.Invert(diagonal, inverse, Size, Height, slots + nodes, Pivoting.Partial);
            var finite = Store(below, row, inverse, blocks + area, slots, lower.Start)
                & Store(above, row, inverse, diagonal + area, slots, upper.Start);
            if (!inverted || !finite)
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(double* rightSide, int first, int end)
    {
        var size = Size;
        nint height = Height, stride = nodes;
        double* x = work.Start, inverse = inverses.Start + first * size * height;
        var values = lower.Start;
        fixed (int* start = pattern.Lower.Start, columns = pattern.Lower.Columns, order = pattern.Order)
        {
            for (nint row = first; row < end; row++, inverse += size * height)
            {
                var source = rightSide + order[row];
                for (nint lane = 0; lane < height; lane += Strip<TSize>.Length)
                {
                    var sum = Multiply(inverse + lane, source, stride);
                    Subtract(sum, values + lane, columns, start[row], start[row + 1], x).Store(x + row * height + lane);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backward(double* solution, int first, int end)
    {
        var size = Size;
        nint height = Height, stride = nodes;
        var x = work.Start;
        var values = upper.Start;
        fixed (int* ends = pattern.Upper.End, columns = pattern.Upper.Columns, order = pattern.Order)
        fixed (double* scales = equilibration.ColumnScales)
        {
            for (nint row = end - 1; row >= first; row--)
            {
                var own = x + row * height;
                for (nint lane = 0; lane < height; lane += Strip<TSize>.Length)
                {
                    Subtract(Strip<TSize>.Load(own + lane), values + lane, columns, ends[row + 1], ends[row], x).Store(own + lane);
                }

                var target = solution + order[row];
                for (var k = 0; k < size; k++)
                {
                    target[k * stride] = own[k] * scales[k];
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Strip<TSize> Multiply(double* block, double* vector, nint stride)
    {
        var product = Strip<TSize>.Load(block) * vector[0];
        for (var k = 1; k < Size; k++)
        {
            product = product.AddScaled(Strip<TSize>.Load(block + k * Height), vector[k * stride]);
        }

        return product;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Strip<TSize> Subtract(Strip<TSize> sum, float* values, int* columns, nint entry, nint end, double* x)
    {
        nint size = Size, height = Height;
        for (; entry < end; entry++)
        {
            var block = values + entry * size * size;
            var known = x + columns[entry] * height;
            Simd.Prefetch(block);
            var product = Strip<TSize>.Load(block) * known[0];
            for (var k = 1; k < Size; k++)
            {
                product = product.AddScaled(Strip<TSize>.Load(block + k * size), known[k]);
            }

            sum -= product;
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Load(PointBlockMatrix matrix, IncompletePattern.Triangle triangle, int row, double* blocks, int* slots, int slot)
    {
        for (int entry = triangle.Start[row], end = triangle.End[row]; entry < end; entry++, slot++)
        {
            slots[triangle.Columns[entry]] = slot;
            LoadBlock(matrix, triangle.Sources[entry], blocks + slot * Size * Height);
        }

        return slot;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void LoadBlock(PointBlockMatrix matrix, int source, double* block)
    {
        for (var k = 0; k < Size * Height; k += 4)
        {
            Vector256<double>.Zero.Store(block + k);
        }

        if (source < 0)
        {
            return;
        }

        ref var values = ref matrix.Values[source * Size * Size];
        for (var column = 0; column < Size; column++)
        {
            var scale = equilibration.ColumnScales[column];
            for (var row = 0; row < Size; row++)
            {
                block[column * Height + row] = Unsafe.Add(ref values, row * Size + column) * scale;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Eliminate(int earlier, double* factor, double* blocks, int* slots)
    {
        var (size, height, above) = (Size, Height, pattern.Upper);
        for (int entry = above.Start[earlier], end = above.End[earlier]; entry < end; entry++)
        {
            var slot = slots[above.Columns[entry]];
            if (slot == 0)
            {
                continue;
            }

            var target = blocks + slot * size * height;
            var source = upper.Start + (nint)entry * size * size;
            for (var column = 0; column < size; column++, target += height, source += size)
            {
                for (var lane = 0; lane < height; lane += Strip<TSize>.Length)
                {
                    var product = Strip<TSize>.Load(factor + lane) * Simd.Widen(source[0]);
                    for (var k = 1; k < size; k++)
                    {
                        product = product.AddScaled(Strip<TSize>.Load(factor + k * height + lane), Simd.Widen(source[k]));
                    }

                    (Strip<TSize>.Load(target + lane) - product).Store(target + lane);
                }
            }
        }
    }

    // Stores one side of a row, divided by the diagonal block, and frees its slots. False if it is not finite.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Store(IncompletePattern.Triangle triangle, int row, double* inverse, double* source, int* slots, float* values)
    {
        var (size, height) = (Size, Height);
        var total = Vector128<float>.Zero;

        // What follows the row is in use, or belongs to another thread.
        var rowEnd = values + (nint)triangle.End[row] * size * size;
        for (int entry = triangle.Start[row], end = triangle.End[row]; entry < end; entry++)
        {
            slots[triangle.Columns[entry]] = 0;
            var target = values + (nint)entry * size * size;
            for (var column = 0; column < size; column++, target += size, source += height)
            {
                for (var lane = 0; lane < height; lane += Strip<TSize>.Length)
                {
                    total += Multiply(inverse + lane, source, 1).StoreNarrowed(target + lane, rowEnd);
                }
            }
        }

        return float.IsFinite(Vector128.Sum(total));
    }
}
