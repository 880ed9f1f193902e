using System.Numerics;
using System.Runtime.CompilerServices;

namespace Metriplex.Kernels;

/// <summary>The vector that suits every processor.</summary>
internal readonly struct Portable(Vector<double> lanes) : ILanes<Portable>
{
    public readonly Vector<double> Lanes = lanes;

    public static implicit operator Portable(double value) => new(Vector.Create(value));

    public static Portable operator +(Portable a, Portable b) => new(a.Lanes + b.Lanes);

    public static Portable operator -(Portable a, Portable b) => new(a.Lanes - b.Lanes);

    public static Portable operator *(Portable a, Portable b) => new(a.Lanes * b.Lanes);

    public static Portable operator /(Portable a, Portable b) => new(a.Lanes / b.Lanes);

    public static Portable operator &(Portable a, Portable b) => new(a.Lanes & b.Lanes);

    public static Portable operator ^(Portable a, Portable b) => new(a.Lanes ^ b.Lanes);

    public static Portable operator <<(Portable a, int bits) => new(a.Lanes << bits);

    public static Portable operator >>>(Portable a, int bits) => new(a.Lanes >>> bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Portable AddBits(Portable a, Portable b) =>
        new((a.Lanes.As<double, long>() + b.Lanes.As<double, long>()).As<long, double>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Portable MultiplyAdd(Portable a, Portable b, Portable c) => new(Vector.MultiplyAddEstimate(a.Lanes, b.Lanes, c.Lanes));

    public static Portable Abs(Portable a) => new(Vector.Abs(a.Lanes));

    public static Portable Less(Portable a, Portable b) => new(Vector.LessThan<double>(a.Lanes, b.Lanes));

    public static bool AllLess(Portable a, Portable b) => Vector.LessThanAll(a.Lanes, b.Lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Portable Select(Portable mask, Portable then, Portable otherwise) =>
        new(Vector.ConditionalSelect(mask.Lanes, then.Lanes, otherwise.Lanes));
}
