using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Metriplex.LinearAlgebra.Dense;

namespace Metriplex.LinearAlgebra.Multifrontal;

/// <summary>The loops over stored panels, for <see cref="float"/> or <see cref="double"/>.</summary>
internal static unsafe class PanelKernels<T>
    where T : unmanaged, INumberBase<T>
{
    // Against the equilibrated matrix this is below round-off. Smaller values would lead to slow subnormal numbers.
    private const double Negligible = 1e-20;

    private static nint Lanes
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Vector<T>.Count;
    }

    /// <summary>Converts column-major values, whose rows are padded with zeros, to the layout of a panel.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Pack(double* source, nint stride, int width, int height, T* target)
    {
        for (var first = 0; first < width; first += Panel.Group, source += Panel.Group * stride)
        {
            var columns = Math.Min(Panel.Group, width - first);
            for (nint row = 0; row < height; row += Lanes, target += Panel.Group * Lanes)
            {
                var tile = source + row;
                for (var column = 0; column < columns; column++, tile += stride)
                {
                    var values = typeof(T) == typeof(double)
                        ? Flush(tile).As<double, T>()
                        : Vector.Narrow(Flush(tile), Flush(tile + Vector<double>.Count)).As<float, T>();
                    values.Store(target + column * Lanes);
                }

                for (var column = columns; column < Panel.Group; column++)
                {
                    Vector<T>.Zero.Store(target + column * Lanes);
                }
            }
        }
    }

    /// <summary>Adds −L D⁻¹ times each panel's own slots to those of its other rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Forward(ReadOnlySpan<Panel> panels, T* bodies, int* rowSlots, T* x, T* sums, T* zeros)
    {
        foreach (ref readonly var panel in panels)
        {
            nint width = panel.Width, height = panel.Height, headRows = width & -Lanes;
            var tile = bodies + panel.Body;
            var previous = zeros;
            for (T* own = x + panel.Slot, end = own + width; own < end; own += Panel.Group, previous = sums)
            {
                Vector<T> x0 = new(own[0]), x1 = new(own[1]), x2 = new(own[2]), x3 = new(own[3]);
                for (var row = headRows; row < height; row += Lanes, tile += Panel.Group * Lanes)
                {
                    Simd.Prefetch(tile);
                    Simd.Prefetch(tile + 2 * Lanes);
                    var left = MultiplyAdd(Vector.Load(tile + Lanes), x1, Vector.Load(tile) * x0);
                    var right = MultiplyAdd(Vector.Load(tile + 3 * Lanes), x3, MultiplyAdd(Vector.Load(tile + 2 * Lanes), x2, left));
                    (Vector.Load(previous + row) + right).Store(sums + row);
                }
            }

            var slots = rowSlots + panel.Rows;
            for (var row = width; row < height; row++)
            {
                x[slots[row]] += sums[row];
            }
        }
    }

    /// <summary>Sets each panel's own slots, last panel first, to [D⁻¹, −D⁻¹U] times those of all its rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Backward(ReadOnlySpan<Panel> panels, T* heads, T* bodies, int* rowSlots, T* x, T* gathered)
    {
        for (var index = panels.Length - 1; index >= 0; index--)
        {
            ref readonly var panel = ref panels[index];
            nint height = panel.Height, lastTile = (height - 1) & -Lanes, lastGroup = (panel.Width - 1) & -Panel.Group;
            var slots = rowSlots + panel.Rows;
            Vector<T>.Zero.Store(gathered + lastTile);
            for (var row = height - 1; row >= 0; row--)
            {
                gathered[row] = x[slots[row]];
            }

            // Everything is read in descending order, as unbroken streams for the prefetcher.
            var headRows = panel.Width & -Lanes;
            var head = heads + panel.Head + (lastGroup + Panel.Group) * headRows;
            var body = bodies + panel.Body + (lastGroup + Panel.Group) * (lastTile + Lanes - headRows);
            for (T* first = x + panel.Slot, own = first + lastGroup; own >= first; own -= Panel.Group)
            {
                Vector<T> sum0 = default, sum1 = default, sum2 = default, sum3 = default;
                var row = lastTile;
                for (; row >= headRows; row -= Lanes)
                {
                    body -= Panel.Group * Lanes;
                    Accumulate(body, Vector.Load(gathered + row), ref sum0, ref sum1, ref sum2, ref sum3);
                }

                for (; row >= 0; row -= Lanes)
                {
                    head -= Panel.Group * Lanes;
                    Accumulate(head, Vector.Load(gathered + row), ref sum0, ref sum1, ref sum2, ref sum3);
                }

                StoreSums(sum0, sum1, sum2, sum3, own);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreSums(Vector<T> sum0, Vector<T> sum1, Vector<T> sum2, Vector<T> sum3, T* target)
    {
        if (typeof(T) == typeof(float) && Avx.IsSupported && Vector<float>.Count == Vector256<float>.Count)
        {
            Vector256<float> halves = Avx.HorizontalAdd(
                Avx.HorizontalAdd(sum0.AsVector256().AsSingle(), sum1.AsVector256().AsSingle()),
                Avx.HorizontalAdd(sum2.AsVector256().AsSingle(), sum3.AsVector256().AsSingle()));
            (halves.GetLower() + halves.GetUpper()).Store((float*)target);
            return;
        }

        (target[0], target[1], target[2], target[3]) = (Vector.Sum(sum0), Vector.Sum(sum1), Vector.Sum(sum2), Vector.Sum(sum3));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(T* tile, Vector<T> known, ref Vector<T> sum0, ref Vector<T> sum1, ref Vector<T> sum2, ref Vector<T> sum3)
    {
        Simd.Prefetch(tile + 2 * Lanes, backwards: true);
        Simd.Prefetch(tile, backwards: true);
        sum3 = MultiplyAdd(Vector.Load(tile + 3 * Lanes), known, sum3);
        sum2 = MultiplyAdd(Vector.Load(tile + 2 * Lanes), known, sum2);
        sum1 = MultiplyAdd(Vector.Load(tile + Lanes), known, sum1);
        sum0 = MultiplyAdd(Vector.Load(tile), known, sum0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> MultiplyAdd(Vector<T> left, Vector<T> right, Vector<T> addend) =>
        typeof(T) == typeof(double)
            ? Vector.MultiplyAddEstimate(left.As<T, double>(), right.As<T, double>(), addend.As<T, double>()).As<double, T>()
            : Vector.MultiplyAddEstimate(left.As<T, float>(), right.As<T, float>(), addend.As<T, float>()).As<float, T>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Flush(double* source)
    {
        var values = Vector.Load(source);
        return Vector.AndNot(values, Vector.LessThan<double>(Vector.Abs(values), new Vector<double>(Negligible)));
    }
}
