namespace Metriplex.LinearAlgebra;

/// <summary>A constant sparse matrix, from the degrees of freedom of a trial space to those of a test space.</summary>
/// <remarks>
/// Within one space, a product is formed as Σⱼ Aᵢⱼ (xⱼ − xᵢ) + (Σⱼ Aᵢⱼ) xᵢ. That holds for any basis. In a Lagrange basis it makes a
/// derivative send constants to exactly zero, so that round-off neither leaks mass nor grows with the mean of x.
/// Coupled scalars get the plain product, since in a difference the larger of two would swamp the other.
/// </remarks>
internal sealed class SparseMatrix
{
    private const int LongRow = 256;
    private const double RoundOff = 1e-14;

    // The entries past which memory matters more than the speed of products.
    private const int LargestCopy = 12_000_000;

    private SingleProduct? product;
    private PlainProduct? plain;
    private QuadraticProduct? quadratic;
    private DofVector? image;
    private bool? isSymmetric;

    public SparseMatrix(SparsityPattern pattern, double[] values, DofLayout rows, bool mixesUnits = false)
    {
        (Pattern, UsesDifferences) = (pattern, pattern.IsSquare && !mixesUnits);
        Values = values;
        RowSums = new DofVector(rows);
        for (int row = 0; row < pattern.Count; row++)
        {
            double sum = 0, size = 0;
            for (int entry = pattern.RowStart[row]; entry < pattern.RowStart[row + 1]; entry++)
            {
                sum += values[entry];
                size += Math.Abs(values[entry]);
            }

            // Where thousands of lines meet, the round-off of the diagonal grows with their number.
            double lengthFactor = Math.Max(1, pattern.Row(row).Length / LongRow);
            RowSums[row] = Math.Abs(sum) <= RoundOff * lengthFactor * size ? 0 : sum;
        }
    }

    public SparsityPattern Pattern { get; }

    public double[] Values { get; }

    public DofVector RowSums { get; }

    public bool UsesDifferences { get; }

    public bool IsSymmetric => isSymmetric ??= Pattern.IsSquare && Matches(Values, 1, transposed: true);

    private ComputeContext Context => RowSums.Layout.Context;

    /// <summary>Sets y to A x.</summary>
    public void Multiply(DofVector x, DofVector y)
    {
        y.Clear();
        MultiplyAdd(1, x, y);
    }

    /// <summary>Adds weight · A x to y.</summary>
    public void MultiplyAdd(double weight, DofVector x, DofVector y)
    {
        if (product is not null)
        {
            product.Add(weight, x.Span[..Pattern.Count], y.Span[..Pattern.Count]);
            return;
        }

        (plain ??= new PlainProduct(this, Context.Team)).Add(weight, x, y);
    }

    /// <summary>Spends a second copy of a square matrix, without its zeros, on faster products.</summary>
    public void ExpectManyProducts() => product ??=
        UsesDifferences && (Values.Length < LargestCopy || Values.Length - Values.AsSpan().Count(0.0) < LargestCopy)
            ? new SingleProduct(this, Context.Team)
            : null;

    /// <summary>xᵀ A x, for a symmetric matrix.</summary>
    public double Quadratic(DofVector x)
    {
        if (!x.Layout.HasGhosts)
        {
            return Context.Ranks.Sum((quadratic ??= new QuadraticProduct(this, Context.Team)).Of(x.Span[..Pattern.Count]));
        }

        // The sum over edges would count those to ghosts in two processes.
        ExpectManyProducts();
        Multiply(x, image ??= new DofVector(x.Layout));
        return image.Dot(x);
    }

    public double[] TransposedValues()
    {
        double[] transposed = new double[Values.Length];
        int[] next = Pattern.RowStart[..^1];
        for (int entry = 0; entry < Values.Length; entry++)
        {
            transposed[next[Pattern.Columns[entry]]++] = Values[entry];
        }

        return transposed;
    }

    /// <summary>Whether some values on the same pattern are this matrix times a scale, to round-off in each row.</summary>
    public bool IsProportional(double[] values, double scale) => Matches(values, scale, transposed: false);

    private bool Matches(double[] values, double scale, bool transposed) => !Context.Ranks.Any(!MatchesHere(values, scale, transposed));

    private bool MatchesHere(double[] values, double scale, bool transposed)
    {
        int[] next = transposed ? Pattern.RowStart[..^1] : [];
        for (int row = 0; row < Pattern.Count; row++)
        {
            double size = 0, difference = 0;
            for (int entry = Pattern.RowStart[row]; entry < Pattern.RowStart[row + 1]; entry++)
            {
                size += Math.Abs(values[entry]);
                difference += Math.Abs(values[entry] - (scale * Values[transposed ? next[Pattern.Columns[entry]]++ : entry]));
            }

            if (!(difference <= 2 * RoundOff * size) && RowSums.Layout.Assembles(row))
            {
                return false;
            }
        }

        return true;
    }
}
