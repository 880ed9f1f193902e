using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Metriplex.Kernels;

/// <summary>Eight doubles, for processors that compute them at once.</summary>
internal readonly struct Wide(Vector512<double> lanes) : ILanes<Wide>
{
    public readonly Vector512<double> Lanes = lanes;

    public static implicit operator Wide(double value) => new(Vector512.Create(value));

    public static Wide operator +(Wide a, Wide b) => new(a.Lanes + b.Lanes);

    public static Wide operator -(Wide a, Wide b) => new(a.Lanes - b.Lanes);

    public static Wide operator *(Wide a, Wide b) => new(a.Lanes * b.Lanes);

    public static Wide operator /(Wide a, Wide b) => new(a.Lanes / b.Lanes);

    public static Wide operator &(Wide a, Wide b) => new(a.Lanes & b.Lanes);

    public static Wide operator ^(Wide a, Wide b) => new(a.Lanes ^ b.Lanes);

    public static Wide operator <<(Wide a, int bits) => new(a.Lanes << bits);

    public static Wide operator >>>(Wide a, int bits) => new(a.Lanes >>> bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide AddBits(Wide a, Wide b) => new((a.Lanes.As<double, long>() + b.Lanes.As<double, long>()).As<long, double>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide MultiplyAdd(Wide a, Wide b, Wide c) => new(Vector512.MultiplyAddEstimate(a.Lanes, b.Lanes, c.Lanes));

    public static Wide Abs(Wide a) => new(Vector512.Abs(a.Lanes));

    public static Wide Less(Wide a, Wide b) => new(Vector512.LessThan<double>(a.Lanes, b.Lanes));

    public static bool AllLess(Wide a, Wide b) => Vector512.LessThanAll(a.Lanes, b.Lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Select(Wide mask, Wide then, Wide otherwise) =>
        new(Vector512.ConditionalSelect(mask.Lanes, then.Lanes, otherwise.Lanes));
}
