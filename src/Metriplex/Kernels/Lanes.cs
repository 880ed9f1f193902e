using System.ComponentModel;
using System.Numerics;
using System.Runtime.CompilerServices;
using Metriplex.Symbolics;

namespace Metriplex.Kernels;

/// <summary>The functions of the model language, applied to each lane of a vector.</summary>
/// <remarks>The long ones are not inlined: that keeps kernels within what the JIT optimises.</remarks>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Lanes
{
    // Below this, the exponential is a normal double.
    private const double LargestReducedExponent = 700;

    // Adding 1.5 × 2⁵² rounds to a whole number, which is then in the low bits.
    private const double RoundingShift = 6755399441055744;
    private const int MantissaBits = 52;

    // ln 2 in two parts, so that a whole multiple of the first is exact.
    private const double Ln2Head = 0.6931471803691238;
    private const double Ln2Tail = 1.9082149292705877e-10;
    private const double InverseLn2 = 1.4426950408889634;

    /// <summary>The sine.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Vector<double> Sin(Vector<double> x) => Vector.Sin(x);

    /// <summary>The cosine.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Vector<double> Cos(Vector<double> x) => Vector.Cos(x);

    /// <summary>The exponential.</summary>
    /// <remarks><see cref="Vector.Exp(Vector{double})"/> stays unoptimised in a short run, so it serves only extremes.</remarks>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static Vector<double> Exp(Vector<double> x) => IsReducible(x) ? ExpBySeries(x) : ExpOfAnySize(x);

    /// <summary>The natural logarithm.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Vector<double> Log(Vector<double> x) => Vector.Log(x);

    /// <summary>The tangent.</summary>
    public static Vector<double> Tan(Vector<double> x) => Map(x, Math.Tan);

    /// <summary>The inverse sine.</summary>
    public static Vector<double> Asin(Vector<double> x) => Map(x, Math.Asin);

    /// <summary>The inverse cosine.</summary>
    public static Vector<double> Acos(Vector<double> x) => Map(x, Math.Acos);

    /// <summary>The inverse tangent.</summary>
    public static Vector<double> Atan(Vector<double> x) => Map(x, Math.Atan);

    /// <summary>The hyperbolic sine.</summary>
    public static Vector<double> Sinh(Vector<double> x) => Map(x, Math.Sinh);

    /// <summary>The hyperbolic cosine.</summary>
    public static Vector<double> Cosh(Vector<double> x) => Map(x, Math.Cosh);

    /// <summary>The hyperbolic tangent.</summary>
    public static Vector<double> Tanh(Vector<double> x) => Map(x, Math.Tanh);

    /// <summary>The hyperbolic secant.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static Vector<double> Sech(Vector<double> x)
    {
        Vector<double> exponent = -Vector.Abs(x);
        Vector<double> decay = IsReducible(x) ? ExpBySeries(exponent) : ExpOfAnySize(exponent);
        return (decay + decay) / Vector.MultiplyAddEstimate(decay, decay, Vector<double>.One);
    }

    /// <summary>-1, 0 or 1.</summary>
    public static Vector<double> Sign(Vector<double> x) =>
        Vector.ConditionalSelect(Vector.Equals(x, Vector<double>.Zero), x, Vector.CopySign(Vector<double>.One, x));

    /// <summary>The error function.</summary>
    public static Vector<double> Erf(Vector<double> x) => Map(x, SpecialFunctions.Erf);

    /// <summary>1 − erf x, with all its digits in the tail too.</summary>
    public static Vector<double> Erfc(Vector<double> x) => Map(x, SpecialFunctions.Erfc);

    /// <summary>The greater, or NaN if either is.</summary>
    public static Vector<double> Max(Vector<double> a, Vector<double> b) => Vector.Max(a, b);

    /// <summary>The lesser, or NaN if either is.</summary>
    public static Vector<double> Min(Vector<double> a, Vector<double> b) => Vector.Min(a, b);

    /// <summary>One value where a margin is above zero, and another where it is not. A margin of NaN gives NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Choose(Vector<double> margin, Vector<double> above, Vector<double> otherwise) => Vector.ConditionalSelect(
        Vector.GreaterThan(margin, Vector<double>.Zero), above, Vector.ConditionalSelect(Vector.Equals(margin, margin), otherwise, margin));

    /// <summary>The angle of the point (x, y), above −π and up to π.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Vector<double> Angle(Vector<double> y, Vector<double> x)
    {
        Span<double> lanes = stackalloc double[Vector<double>.Count];
        for (int lane = 0; lane < lanes.Length; lane++)
        {
            lanes[lane] = SpecialFunctions.Angle(y[lane], x[lane]);
        }

        return new Vector<double>(lanes);
    }

    /// <summary>A power with any exponent.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Vector<double> Pow(Vector<double> x, Vector<double> exponent)
    {
        if (Vector.GreaterThanAll(x, Vector<double>.Zero))
        {
            return Exp(exponent * Log(x));
        }

        Span<double> lanes = stackalloc double[Vector<double>.Count];
        for (int lane = 0; lane < lanes.Length; lane++)
        {
            lanes[lane] = Math.Pow(x[lane], exponent[lane]);
        }

        return new Vector<double>(lanes);
    }

    /// <summary>A product in which zero beats infinity, as in the limits of u log u and of ∇u / √|∇u| at zero.</summary>
    public static Vector<double> Vanishing(Vector<double> factor, Vector<double> singular) =>
        Vector.ConditionalSelect(
            Vector.Equals(factor, Vector<double>.Zero) & Vector.Equals(singular, singular),
            Vector<double>.Zero,
            factor * singular);

    /// <summary>Completes a symmetric element matrix, of which each block has only its diagonal and what lies above.</summary>
    /// <typeparam name="T">The vector of cells.</typeparam>
    /// <param name="matrix">The entries, row by row.</param>
    /// <param name="nodes">The rows of a block.</param>
    /// <param name="size">The rows of the matrix.</param>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static void Mirror<T>(Span<T> matrix, int nodes, int size)
    {
        for (int firstRow = 0; firstRow < size; firstRow += nodes)
        {
            for (int firstColumn = 0; firstColumn < size; firstColumn += nodes)
            {
                for (int i = 1; i < nodes; i++)
                {
                    for (int row = firstRow + i, column = firstColumn; column < firstColumn + i; column++)
                    {
                        matrix[(row * size) + column] = matrix[(column * size) + row];
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsReducible(Vector<double> x) => Vector.LessThanAll(Vector.Abs(x), new Vector<double>(LargestReducedExponent));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Vector<double> ExpOfAnySize(Vector<double> x) => Vector.Exp(x);

    // eˣ = 2ᵏ eʳ with |r| ≤ ln 2 / 2. The series of eʳ runs to r¹³, and its leading terms are added last.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> ExpBySeries(Vector<double> x)
    {
        var shift = new Vector<double>(RoundingShift);
        Vector<double> shifted = Vector.MultiplyAddEstimate(x, new(InverseLn2), shift);
        Vector<double> k = shifted - shift;
        Vector<double> r = Vector.MultiplyAddEstimate(k, new(-Ln2Tail), Vector.MultiplyAddEstimate(k, new(-Ln2Head), x));
        Vector<double> square = r * r;
        Vector<double> even = Horner(Horner(new(1.0 / 479001600), square, 1.0 / 3628800), square, 1.0 / 40320);
        Vector<double> odd = Horner(Horner(new(1.0 / 6227020800), square, 1.0 / 39916800), square, 1.0 / 362880);
        even = Horner(Horner(Horner(even, square, 1.0 / 720), square, 1.0 / 24), square, 1.0 / 2);
        odd = Horner(Horner(Horner(odd, square, 1.0 / 5040), square, 1.0 / 120), square, 1.0 / 6);
        Vector<double> series = Vector.MultiplyAddEstimate(Vector.MultiplyAddEstimate(odd, r, even), square, r) + Vector<double>.One;
        return Vector.AsVectorDouble(Vector.AsVectorInt64(series) + (Vector.AsVectorInt64(shifted) << MantissaBits));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Horner(Vector<double> sum, Vector<double> x, double coefficient) =>
        Vector.MultiplyAddEstimate(sum, x, new(coefficient));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Vector<double> Map(Vector<double> x, Func<double, double> function)
    {
        Span<double> lanes = stackalloc double[Vector<double>.Count];
        for (int lane = 0; lane < lanes.Length; lane++)
        {
            lanes[lane] = function(x[lane]);
        }

        return new Vector<double>(lanes);
    }
}
