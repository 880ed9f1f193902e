using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Metriplex.LinearAlgebra.Dense;

/// <summary>Operations on four doubles, which are one register or two according to the processor.</summary>
internal static unsafe class Simd
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int RoundUp(int count, int multiple) => (count + multiple - 1) / multiple * multiple;

    /// <summary>Asks early for memory that a loop will read a page later, or earlier. Any address is allowed.</summary>
    /// <remarks>The processor's own look-ahead starts afresh at each mispredicted end of a short row.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch(void* place, bool backwards = false)
    {
        const int Distance = 4096;
        if (Sse.IsSupported)
        {
            Sse.Prefetch0((byte*)place + (backwards ? -Distance : Distance));
        }
    }

    /// <summary>Returns <c>sum + vector * factor</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> AddScaled(Vector256<double> sum, Vector256<double> vector, double factor) =>
        Vector256.MultiplyAddEstimate(vector, Vector256.Create(factor), sum);

    /// <summary>A cast. On x64 the scalar conversion waits for whatever its register held, which chains a loop's turns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Widen(float value) => Vector128.WidenLower(Vector128.CreateScalar(value)).ToScalar();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> LoadWidened(float* source) =>
        Vector256.WidenLower(Vector128.Load(source).ToVector256Unsafe());

    /// <summary>Multiplies four columns of four rows by four values, adding pairwise to keep the latency low.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Combine(double* columns, double x0, double x1, double x2, double x3) =>
        AddScaled(Vector256.Load(columns) * x0, Vector256.Load(columns + 4), x1)
        + AddScaled(Vector256.Load(columns + 8) * x2, Vector256.Load(columns + 12), x3);
}
