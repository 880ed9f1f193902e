using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Metriplex.LinearAlgebra.Dense;

/// <summary>Matrices of 2 × 2, each column-major in one register. A vector (x, y) that they act on is held as (x, x, y, y).</summary>
internal static class Pairs
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Spread(Vector128<double> vector) =>
        Vector256.Shuffle(vector.ToVector256Unsafe(), Vector256.Create(0, 0, 1, 1));

    /// <summary>Completes a product of a matrix and a spread vector, or a sum of such products.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<double> Fold(Vector256<double> products) => products.GetLower() + products.GetUpper();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Transpose(Vector256<double> matrix) => Vector256.Shuffle(matrix, Vector256.Create(0, 2, 1, 3));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Multiply(Vector256<double> left, Vector256<double> right) => Vector256.MultiplyAddEstimate(
        Vector256.Shuffle(left, Vector256.Create(0, 1, 0, 1)),
        Vector256.Shuffle(right, Vector256.Create(0, 0, 2, 2)),
        Vector256.Shuffle(left, Vector256.Create(2, 3, 2, 3)) * Vector256.Shuffle(right, Vector256.Create(1, 1, 3, 3)));

    /// <summary>Not finite if the matrix is singular. The rows are scaled first, so that the determinant stays in range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Invert(Vector256<double> matrix)
    {
        Vector128<double> units = Vector128<double>.One / Fold(Vector256.Abs(matrix));
        Vector256<double> scaled = matrix * Vector256.Create(units);
        double determinant = (scaled[0] * scaled[3]) - (scaled[1] * scaled[2]);
        return Vector256.Shuffle(scaled, Vector256.Create(3, 1, 2, 0)) * Vector256.Create(1.0, -1, -1, 1) * Spread(units / determinant);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> Narrow(Vector256<double> matrix) => Vector256.Narrow(matrix, matrix).GetLower();
}
