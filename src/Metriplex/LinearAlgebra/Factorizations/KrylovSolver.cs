namespace Metriplex.LinearAlgebra.Factorizations;

/// <summary>Makes a rough inverse into one that gains a set share, by generalised conjugate residuals.</summary>
/// <remarks>It minimises the preconditioned residual, which is close to the error. It reads the matrix in each solve.</remarks>
/// <param name="inner">The rough inverse.</param>
/// <param name="tolerance">The share of the first correction at which a solve ends.</param>
/// <param name="mostSteps">It also ends after so many, each of which keeps two vectors.</param>
internal sealed class KrylovSolver(IFactorization inner, double tolerance, int mostSteps) : IFactorization
{
    private readonly List<(double[] Direction, double[] Image)> basis = [];
    private BlockMatrix? matrix;
    private double[] error = [];

    /// <summary>What makes the unknowns comparable, if their units differ: a factor on each, which the rough inverse renews.</summary>
    public double[]? Weights { get; init; }

    /// <summary>That of the unknowns, if ranks share them.</summary>
    public DofLayout? Layout { get; init; }

    /// <summary>The uses of the rough inverse in the last solve, or a guess before the first.</summary>
    public int Uses { get; private set; } = 4;

    public double FactorCost => inner.FactorCost;

    public double SolveCost => Uses * (inner.SolveCost + (MatrixBlock.CostToMultiply * (matrix?.StoredValues ?? 0)));

    public bool Factor(PointBlockMatrix matrix) => Factor(matrix.Blocks);

    public bool Factor(BlockMatrix matrix)
    {
        this.matrix = matrix;
        Array.Resize(ref error, matrix.Pattern.Count);
        return inner.Factor(matrix);
    }

    public void Solve(ReadOnlySpan<double> rightSide, Span<double> solution)
    {
        solution = solution[..error.Length];
        inner.Solve(rightSide, error);
        Weigh(error, power: 1);
        solution.Clear();

        // Squares of the vector as it came might be out of range.
        double unit = MaxNorm(error) is var largest && double.IsNormal(largest) ? largest : 1;
        Vectors.Scale(1 / unit, error, error);
        double goal = tolerance * tolerance * Dot(error, error);
        for (Uses = 1; Uses <= mostSteps && Dot(error, error) > goal && Step(Uses - 1, solution);)
        {
            Uses++;
        }

        Vectors.Combine(unit, solution, unit, error, solution);
        Weigh(solution, power: -1);
    }

    /// <summary>Takes the error as the next direction, and tells whether that was new.</summary>
    private bool Step(int step, Span<double> solution)
    {
        if (basis.Count == step)
        {
            basis.Add((new double[error.Length], new double[error.Length]));
        }

        (double[] direction, double[] image) = basis[step];
        error.CopyTo(direction, 0);
        Weigh(direction, power: -1);
        Array.Clear(image);
        matrix!.MultiplyAdd(1, direction, image);
        inner.Solve(image, image);
        Weigh(image, power: 1);
        Weigh(direction, power: 1);
        for (int earlier = 0; earlier < step; earlier++)
        {
            double overlap = Dot(image, basis[earlier].Image);
            Vectors.Add(-overlap, basis[earlier].Image, image);
            Vectors.Add(-overlap, basis[earlier].Direction, direction);
        }

        double length = Math.Sqrt(Dot(image, image));
        if (!double.IsNormal(length))
        {
            return false;
        }

        Vectors.Scale(1 / length, image, image);
        Vectors.Scale(1 / length, direction, direction);
        double share = Dot(error, image);
        Vectors.Add(share, direction, solution);
        Vectors.Add(-share, image, error);
        return true;
    }

    private void Weigh(Span<double> vector, int power)
    {
        for (int index = 0; index < Weights?.Length; index++)
        {
            vector[index] = power > 0 ? vector[index] * Weights[index] : vector[index] / Weights[index];
        }
    }

    private double Dot(double[] x, double[] y) => Layout is null ? Vectors.Dot(x, y) : Whole(x).Dot(Whole(y));

    private double MaxNorm(double[] x) => Layout is null ? Vectors.MaxNorm(x) : Whole(x).MaxNorm();

    private DofVector Whole(double[] values) => new(Layout!, values, 0);
}
