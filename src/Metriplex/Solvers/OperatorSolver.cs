using Metriplex.LinearAlgebra;
using Metriplex.LinearAlgebra.Factorizations;
using static Metriplex.Solvers.SolverConstants;

namespace Metriplex.Solvers;

/// <summary>A sum of constant matrices on one space, with its homogeneous Dirichlet conditions and the functions it cannot see.</summary>
internal sealed record ConstantOperator(ScaledMatrix[] Terms, int[] Dirichlet, INullSpace NullSpace)
{
    /// <summary>Whether it acts on vectors or on coupled scalars, where any pivot may be zero.</summary>
    public bool IsSystem { get; init; }

    /// <summary>The number of coupled scalars, each of which has units of its own; or else 1.</summary>
    public int Scalars { get; init; } = 1;

    /// <summary>The values at each node, if it is of second order on such values, so that multigrid can serve. Else zero.</summary>
    public int NodalComponents { get; init; }
}

/// <summary>Solves with a constant operator, by factors that are computed once and by iterative refinement.</summary>
internal sealed class OperatorSolver
{
    private readonly IFactorization factors;
    private readonly double sign;
    private readonly double[] units;
    private readonly DofVector residual;

    private OperatorSolver(ConstantOperator definition, IFactorization factors, Scaling scaling, DofVector noise)
    {
        (Terms, Dirichlet, NullSpace) = definition;
        (this.factors, (sign, units), residual) = (factors, scaling, new DofVector(noise.Layout));

        // In a system the noise is out of proportion until a first pass, and pins make the later ones gain much and little by turns.
        // An iteration needs as many passes, to wear the noise down to a smooth function that it cannot remove.
        double[] left = MeasureContractions(noise, passes: definition.IsSystem || IsIterative ? 4 : 2);
        Contraction = IsIterative ? Math.Max(Math.Max(left[1], left[2]), Math.Max(left[3], Math.Min(left[0], IterationTolerance)))
            : definition.IsSystem ? Math.Sqrt(left[2] * Math.Max(left[1], left[3]))
            : Math.Max(left[0], left[1]);
    }

    public ScaledMatrix[] Terms { get; }

    public int[] Dirichlet { get; }

    public INullSpace NullSpace { get; }

    /// <summary>The share of an error that one correction leaves.</summary>
    public double Contraction { get; }

    public double Cost => factors.SolveCost;

    /// <summary>Whether a correction is an iteration that stops early, and not a solve with complete factors.</summary>
    public bool IsIterative => factors is KrylovSolver;

    /// <summary>The solver with the cheapest factors that are accurate enough, or null if the operator is singular.</summary>
    /// <param name="definition">The operator.</param>
    /// <param name="isBanded">Whether its mesh is an unbranched line.</param>
    /// <param name="noise">Random values, on which the factors are tried.</param>
    /// <param name="log">Learns which factors were chosen.</param>
    /// <param name="choice">The user's choice of preconditioner for the steps.</param>
    /// <param name="willBeRenewed">Whether the factors must serve other values on the same pattern, whose zeros may lie elsewhere.</param>
    public static OperatorSolver? Create(
        ConstantOperator definition, bool isBanded, DofVector noise, SolverLog log, PreconditionerKind choice, bool willBeRenewed = false)
    {
        if (definition.Terms.Length == 0)
        {
            return null;
        }

        (PointBlockMatrix matrix, Scaling scaling) = Prepare(definition, noise.Layout);
        matrix = isBanded || willBeRenewed ? matrix : matrix.WithoutZeros();
        var candidates = new OperatorCandidates(definition, matrix, noise.Layout);
        foreach ((string name, IFactorization factors, double required) in candidates.InOrder(isBanded, choice, willBeRenewed))
        {
            if (factors.Factor(matrix) && new OperatorSolver(definition, factors, scaling, noise) is var solver
                && solver.Contraction <= required && !candidates.IsOutdone(factors, choice))
            {
                log.Used(name);
                return solver;
            }
        }

        return null;
    }

    /// <summary>
    /// The solver of another operator on the same pattern, which takes over these factors; or null if they do not suit it.
    /// </summary>
    public OperatorSolver? Renewed(ConstantOperator definition, DofVector noise)
    {
        (PointBlockMatrix matrix, Scaling scaling) = Prepare(definition, noise.Layout);
        OperatorSolver? renewed = factors.Factor(matrix) ? new(definition, factors, scaling, noise) : null;
        return renewed?.Contraction <= (IsIterative ? IterationContraction : SingleContraction) ? renewed : null;
    }

    /// <summary>
    /// Corrects a solution by its residual, and leaves the correction, up to its sign, in a vector that may be the residual.
    /// </summary>
    public void Correct(DofVector residual, DofVector correction, DofVector solution)
    {
        Constrain(residual);
        Scale(residual, power: 1);
        factors.Solve(residual.Span, correction.Span);
        Scale(correction, power: 1);
        if (correction != residual)
        {
            Scale(residual, power: -1);
        }

        correction.Zero(Dirichlet);
        solution.Add(sign, correction);
        NullSpace.RemoveMean(solution);
    }

    /// <summary>Leaves in a residual only the equations that are solved.</summary>
    public void Constrain(DofVector residual)
    {
        NullSpace.MakeCompatible(residual);
        residual.Zero(Dirichlet);
        residual.Zero(NullSpace.Pins);
    }

    /// <summary>Solves to round-off, for a solution that holds its Dirichlet values and is zero elsewhere.</summary>
    public void Solve(DofVector rightSide, DofVector solution)
    {
        double gain = IsIterative ? Math.Max(Contraction, IterationTolerance) : Math.Max(FarAbove * Contraction, BestRefinement);
        for (double error = 1; error > RefinementGoal; error *= gain)
        {
            residual.CopyFrom(rightSide);
            Refine(solution);
        }
    }

    /// <summary>The matrix to factor.</summary>
    private static (PointBlockMatrix Matrix, Scaling Scaling) Prepare(ConstantOperator definition, DofLayout layout)
    {
        var matrix = new PointBlockMatrix(definition.Terms[0].Matrix.Pattern, 1);
        Array.ForEach(definition.Terms, term => Vectors.Add(term.Scale, term.Matrix.Values, matrix.Values));
        double sign = layout.Ranks.Any(layout.Ranks.IsRoot && matrix.Values[matrix.Pattern.Diagonal[0]] < 0) ? -1 : 1;
        Vectors.Scale(sign, matrix.Values, matrix.Values);
        SparsityPattern pattern = matrix.Pattern;
        double[] units = ComponentUnits.Of(pattern, matrix.Values, definition.Scalars, layout);
        for (int row = 0; row < pattern.Count && units.Length > 1; row++)
        {
            for (int entry = pattern.RowStart[row]; entry < pattern.RowStart[row + 1]; entry++)
            {
                matrix.Values[entry] *= units[row % units.Length] * units[pattern.Columns[entry] % units.Length];
            }
        }

        matrix.Isolate([.. definition.Dirichlet, .. definition.NullSpace.Pins], [.. definition.Dirichlet, .. definition.NullSpace.Held]);
        return (matrix, new Scaling(sign, units));
    }

    /// <summary>Multiplies coupled scalars by their units, or divides them. That rounds nothing.</summary>
    private void Scale(DofVector vector, int power)
    {
        Span<double> values = vector.Span;
        for (int scalar = 0; scalar < units.Length && units.Length > 1; scalar++)
        {
            double factor = power > 0 ? units[scalar] : 1 / units[scalar];
            for (int dof = scalar; dof < values.Length; dof += units.Length)
            {
                values[dof] *= factor;
            }
        }
    }

    /// <summary>One pass of refinement, for the right side that <see cref="residual"/> holds.</summary>
    private void Refine(DofVector solution)
    {
        foreach (ScaledMatrix term in Terms)
        {
            term.Matrix.MultiplyAdd(-term.Scale, solution, residual);
        }

        Correct(residual, residual, solution);
    }

    // Power iteration on the error of one correction: it finds a singular operator as well as an inexact factor.
    private double[] MeasureContractions(DofVector noise, int passes)
    {
        var error = new DofVector(noise.Layout);
        error.CopyFrom(noise);
        error.UpdateGhosts();
        Scale(error, power: 1);
        error.Zero(Dirichlet);
        NullSpace.RemoveMean(error);
        double[] contractions = new double[passes];
        double size = SizeInUnits(error);
        for (int pass = 0; pass < passes && size != 0; pass++)
        {
            error.Set(1 / size, error);
            residual.Clear();
            Refine(error);
            contractions[pass] = size = SizeInUnits(error);
        }

        return contractions;
    }

    private double SizeInUnits(DofVector vector)
    {
        Scale(vector, power: -1);
        double size = vector.MaxNorm();
        Scale(vector, power: 1);
        return size;
    }

    /// <summary>The sign that makes the diagonal positive, and the factor on the rows and the columns of each coupled scalar.</summary>
    private sealed record Scaling(double Sign, double[] Units);
}
