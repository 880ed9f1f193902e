using System.Runtime.CompilerServices;
using Metriplex.LinearAlgebra.Dense;

namespace Metriplex.LinearAlgebra;

/// <summary>One term of a linear combination of vectors.</summary>
internal readonly record struct WeightedVector(DofVector Vector, double Weight);

/// <summary>One value for each degree of freedom of a layout: a window on an array that may hold several such vectors.</summary>
/// <remarks>Its products and norms are those of the whole vector, over all threads and processes.</remarks>
internal class DofVector(DofLayout layout, double[] array, int offset)
{
    private const int LargestSharedArray = 1 << 26;

    public DofVector(DofLayout layout)
        : this(layout, new double[layout.Count], 0)
    {
    }

    public DofLayout Layout { get; } = layout;

    public double[] Array { get; } = array;

    public int Offset { get; } = offset;

    public int Length { get; } = layout.Count;

    public Span<double> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Array, Offset, Length);
    }

    private ComputeContext Context => Layout.Context;

    public ref double this[int dof] => ref Span[dof];

    /// <summary>
    /// Vectors that are written before they are read. They share large pages, each of which takes memory only once it is used.
    /// </summary>
    public static unsafe DofVector[] Workspace(DofLayout layout, int count)
    {
        const int ValuesPerPage = (int)HugePages.Size / sizeof(double);
        var vectors = new List<DofVector>();
        while (vectors.Count < count)
        {
            int inArray = Math.Clamp(LargestSharedArray / Math.Max(1, layout.Count), 1, count - vectors.Count);
            int size = inArray * layout.Count;
            int slack = size >= ValuesPerPage / 2 ? ValuesPerPage : 0;
            double[] array = GC.AllocateUninitializedArray<double>(size + (2 * slack), pinned: true);
            fixed (double* start = array)
            {
                HugePages.Request(start, array.LongLength * sizeof(double));
                int first = slack > 0 ? (int)((-(nint)start & (HugePages.Size - 1)) / sizeof(double)) : 0;
                for (int index = 0; index < inArray; index++)
                {
                    vectors.Add(new DofVector(layout, array, first + (index * layout.Count)));
                }
            }
        }

        return [.. vectors];
    }

    public void Clear() => Span.Clear();

    public void CopyFrom(DofVector x) => x.Span.CopyTo(Span);

    /// <summary>Sets this to a x + b y. Either may be this vector.</summary>
    public void Set(double a, DofVector x, double b, DofVector y) => Context.Vectors.Combine(a, x.Span, b, y.Span, Span);

    /// <summary>Sets this to a x.</summary>
    public void Set(double a, DofVector x) => Set(a, x, 0, x);

    /// <summary>Adds a x.</summary>
    public void Add(double a, DofVector x) => Set(a, x, 1, this);

    /// <summary>Adds a weighted sum of vectors.</summary>
    public void Add(ReadOnlySpan<double> weights, ReadOnlySpan<DofVector> x) => Set(this, weights, x);

    /// <summary>Sets this to a start, or to zero, plus a weighted sum of other vectors, four in each pass.</summary>
    public void Set(DofVector? start, ReadOnlySpan<double> weights, ReadOnlySpan<DofVector> x)
    {
        Span<double> four = stackalloc double[4];
        for (int next = 0, last = weights.Length - 1; next <= last; next += four.Length, start = this)
        {
            // The last pass repeats a vector with no weight.
            four.Clear();
            weights[next..Math.Min(next + four.Length, weights.Length)].CopyTo(four);
            DofVector b = x[Math.Min(next + 1, last)], c = x[Math.Min(next + 2, last)], d = x[Math.Min(next + 3, last)];
            Vectors.AddFour(start is null ? [] : start.Span, four, x[next].Span, b.Span, c.Span, d.Span, Span);
        }

        if (start is null)
        {
            Clear();
        }
        else if (start != this)
        {
            CopyFrom(start);
        }
    }

    public void Zero(int[] dofs)
    {
        foreach (int dof in dofs)
        {
            Span[dof] = 0;
        }
    }

    public double Dot(DofVector y) => Layout.Ranks.Sum(ShareOfDot(y));

    /// <summary>This process's share of a product, for a caller that sums several at once.</summary>
    public double ShareOfDot(DofVector y)
    {
        double sum = 0;
        foreach (Range owned in Layout.Owned)
        {
            sum += Context.Vectors.Dot(Span[owned], y.Span[owned]);
        }

        return sum;
    }

    /// <summary>This process's shares of the products with two vectors.</summary>
    public (double, double) ShareOfDots(DofVector y, DofVector z)
    {
        (double first, double second) = (0, 0);
        foreach (Range owned in Layout.Owned)
        {
            (double withY, double withZ) = Vectors.Dots(Span[owned], y.Span[owned], z.Span[owned]);
            (first, second) = (first + withY, second + withZ);
        }

        return (first, second);
    }

    /// <summary>The sum of the magnitudes of the products with another vector, and with some weights if given.</summary>
    public double AbsoluteDot(DofVector y, DofVector? weights = null)
    {
        double sum = 0;
        foreach (Range owned in Layout.Owned)
        {
            sum += Vectors.AbsoluteDot(weights is null ? [] : weights.Span[owned], Span[owned], y.Span[owned]);
        }

        return Context.Ranks.Sum(sum);
    }

    /// <summary>The largest magnitude, or NaN if any value is not finite.</summary>
    public double MaxNorm() => Layout.Ranks.Max(ShareOfMaxNorm());

    /// <summary>The same over the values that this process owns.</summary>
    public double ShareOfMaxNorm()
    {
        double norm = 0;
        foreach (Range owned in Layout.Owned)
        {
            norm = Math.Max(norm, Context.Vectors.MaxNorm(Span[owned]));
        }

        return norm;
    }

    /// <summary>The least and the greatest value.</summary>
    public (double Low, double High) Range()
    {
        double low = double.PositiveInfinity, high = double.NegativeInfinity;
        foreach (Range owned in Layout.Owned)
        {
            foreach (double value in Span[owned])
            {
                (low, high) = (Math.Min(low, value), Math.Max(high, value));
            }
        }

        return (Layout.Ranks.Min(low), Layout.Ranks.Max(high));
    }

    /// <summary>Gives the ghosts their owners' values.</summary>
    public void UpdateGhosts() => Layout.UpdateGhosts(Span);
}
