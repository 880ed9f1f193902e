namespace Metriplex.LinearAlgebra.Factorizations;

/// <summary>Restricted additive Schwarz: each rank solves with its own values and their ghosts, and keeps only its own.</summary>
/// <param name="local">Factors of the matrix that this rank assembles.</param>
/// <param name="layout">That of all the unknowns.</param>
internal sealed class OverlapFactors(IFactorization local, DofLayout layout) : IFactorization
{
    public double FactorCost => local.FactorCost;

    public double SolveCost => local.SolveCost;

    public bool Factor(PointBlockMatrix matrix) => layout.Ranks.All(local.Factor(matrix));

    public void Solve(ReadOnlySpan<double> rightSide, Span<double> solution)
    {
        rightSide[..layout.Count].CopyTo(solution);
        layout.UpdateGhosts(solution);
        foreach (Range rim in layout.Rim)
        {
            solution[rim].Clear();
        }

        local.Solve(solution, solution);
        layout.UpdateGhosts(solution);
    }
}
