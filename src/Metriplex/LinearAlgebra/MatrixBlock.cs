using System.Runtime.CompilerServices;

namespace Metriplex.LinearAlgebra;

/// <summary>One block of a matrix. The value of its pattern's entry e is <c>Values[Offset + Stride * e]</c>.</summary>
internal readonly record struct MatrixBlock(SparsityPattern Pattern, double[] Values, int Offset, int Stride)
{
    /// <summary>The nanoseconds that <see cref="MultiplyAdd"/> takes for an entry.</summary>
    public const double CostToMultiply = 0.6;

    /// <summary>Whether it is always zero, and so has one value for all its entries.</summary>
    public bool IsAbsent => Stride == 0;

    public ref double this[int entry] => ref Values[Offset + (Stride * entry)];

    public static MatrixBlock Absent(SparsityPattern pattern) => new(pattern, new double[1], Offset: 0, Stride: 0);

    /// <summary>A block with storage of its own.</summary>
    public static MatrixBlock Apart(SparsityPattern pattern) => new(pattern, new double[pattern.Columns.Length], Offset: 0, Stride: 1);

    /// <summary>Adds a multiple of a matrix on the same pattern.</summary>
    public void Add(double weight, double[] values) => Add(weight, new MatrixBlock(Pattern, values, Offset: 0, Stride: 1));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double weight, MatrixBlock other)
    {
        (int count, int stride, int otherStride) = (Pattern.Columns.Length, Stride, other.Stride);
        Span<double> target = Values.AsSpan(count > 0 ? Offset : 0), source = other.Values.AsSpan(other.Offset);
        if (stride == 1 && otherStride == 1)
        {
            Vectors.Add(weight, source, target[..count]);
            return;
        }

        for (int entry = 0; entry < count; entry++)
        {
            target[entry * stride] += weight * source[entry * otherStride];
        }
    }

    /// <summary>Adds weight · A x to y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void MultiplyAdd(double weight, ReadOnlySpan<double> x, Span<double> y)
    {
        (nint rows, nint stride) = (IsAbsent ? 0 : Pattern.Count, Stride);
        fixed (int* starts = Pattern.RowStart, columns = Pattern.Columns)
        fixed (double* values = Values.AsSpan(Offset), source = x, target = y[..Pattern.Count])
        {
            for (nint row = 0, entry = 0; row < rows; row++)
            {
                double even = 0, odd = 0;
                nint end = starts[row + 1];
                for (; entry + 1 < end; entry += 2)
                {
                    even += values[entry * stride] * source[columns[entry]];
                    odd += values[(entry + 1) * stride] * source[columns[entry + 1]];
                }

                target[row] += weight * (even + odd + (entry < end ? values[entry * stride] * source[columns[entry]] : 0));
                entry = end;
            }
        }
    }
}
