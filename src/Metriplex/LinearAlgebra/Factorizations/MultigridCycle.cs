using Metriplex.LinearAlgebra.Multigrid;
using Metriplex.Threading;

namespace Metriplex.LinearAlgebra.Factorizations;

/// <summary>One W-cycle of algebraic multigrid: a correction from a coarser level, and then one by incomplete factors.</summary>
/// <remarks>All unknowns of a node share one interpolation and are smoothed together, so the blocks may be coupled in any way.</remarks>
/// <param name="smoother">The incomplete factors of this level.</param>
/// <param name="team">The threads.</param>
/// <param name="components">The successive rows that belong to one vector, which are coarsened apart.</param>
internal sealed class MultigridCycle(IncompleteLU smoother, WorkerTeam team, int components = 1) : IFactorization
{
    // Complete factors of so few nodes cost less than further levels would.
    private const int CoarsestNodes = 400;

    // Fill pays in rows that are shorter than this, as those of a surface are.
    private const long ShortRow = 20;

    // With one cycle on each level, the error left would grow with their number. Two are cheap where a level is this much smaller.
    private const long LeastCoarsening = 4;

    // A cycle falls short by up to 30%, so two that are each stretched by this leave the least.
    private const double Overcorrection = 1.15;

    private double[] residual = [];
    private PointBlockMatrix? laplacian;
    private bool isFinest = true;
    private Coarser? coarser;

    public double FactorCost => 2 * smoother.FactorCost;

    public double SolveCost => 2 * smoother.SolveCost;

    /// <summary>The fill of incomplete factors that smooths best for its cost.</summary>
    public static int FillLevel(SparsityPattern graph) => graph.Columns.Length < ShortRow * graph.Count ? 1 : 0;

    /// <summary>The first matrix with any diffusion decides the levels, and the later ones reuse them.</summary>
    public bool Factor(PointBlockMatrix matrix)
    {
        if (!smoother.Factor(matrix))
        {
            return false;
        }

        if (coarser is null && (laplacian ?? (isFinest ? Couplings.Of(matrix, components) : null)) is { } ties)
        {
            (coarser, laplacian) = (Coarsen(ties, matrix.BlockSize), null);
            Array.Resize(ref residual, matrix.Pattern.Count * matrix.BlockSize);
        }

        coarser?.Space.Project(matrix);
        return coarser?.Factors.Factor(coarser.Space.Matrix) != false;
    }

    public void Solve(ReadOnlySpan<double> rightSide, Span<double> solution)
    {
        if (coarser is not var (space, factors, vector, rest))
        {
            smoother.Solve(rightSide, solution);
            return;
        }

        rightSide[..residual.Length].CopyTo(residual);
        space.Restrict(residual, vector);
        vector.AsSpan(0, rest.Length).CopyTo(rest);
        factors.Solve(vector, vector);
        if (rest.Length > 0)
        {
            space.SubtractCoarseProduct(Overcorrection, vector, rest);
            factors.Solve(rest, rest);
            Vectors.Combine(Overcorrection, vector, Overcorrection, rest, vector);
        }
        space.Prolong(vector, solution, residual);
        smoother.Solve(residual, residual);
        Vectors.Add(1, residual, solution[..residual.Length]);
    }

    private Coarser? Coarsen(PointBlockMatrix ties, int blockSize)
    {
        var aggregation = new Aggregation(ties);
        if (aggregation.Count == 0)
        {
            return null;
        }

        var pattern = new GalerkinPattern(ties.Pattern, aggregation.Interpolate());
        IFactorization factors;
        if (aggregation.Count <= CoarsestNodes)
        {
            factors = new SparseLU(pattern.Coarse, blockSize, team);
        }
        else
        {
            CoarseSpace scalar = CoarseSpace.Create(pattern, 1, team);
            scalar.Project(ties);
            var coarseSmoother = new IncompleteLU(pattern.Coarse, blockSize, FillLevel(pattern.Coarse), team);
            factors = new MultigridCycle(coarseSmoother, team) { laplacian = scalar.Matrix, isFinest = false };
        }

        bool isRepeated = factors is MultigridCycle && LeastCoarsening * aggregation.Count <= ties.Pattern.Count;
        int length = aggregation.Count * blockSize;
        return new Coarser(CoarseSpace.Create(pattern, blockSize, team), factors, new double[length], new double[isRepeated ? length : 0]);
    }

    /// <summary>The next level, with room for its right side; and for its residual too, if it takes two cycles.</summary>
    private sealed record Coarser(CoarseSpace Space, IFactorization Factors, double[] Vector, double[] Rest);
}
