using Metriplex.LinearAlgebra.Multigrid;

namespace Metriplex.LinearAlgebra.Factorizations;

/// <summary>The correction that a level of multigrid takes from the next coarser one.</summary>
/// <remarks>
/// With one cycle on each level, the error left would grow with their number. So a level whose cycle is found to leave much takes two.
/// </remarks>
/// <param name="space">Leads to the coarser level.</param>
/// <param name="factors">Solve there.</param>
/// <param name="mayRepeat">Whether they are inexact, and cheap enough to use twice.</param>
internal sealed class CoarseLevel(CoarseSpace space, IFactorization factors, bool mayRepeat)
{
    /// <summary>Two cycles are cheap where a level has so many times fewer nodes than the last.</summary>
    public const long LeastCoarsening = 4;

    // One cycle is enough if it leaves less than the smoother of the finer level does.
    private const double GoodContraction = 0.07;

    // A cycle falls short by up to 30%, so two that are each stretched by this leave the least.
    private const double Overcorrection = 1.15;

    // Two cycles and the product between them.
    private const double RepeatCost = 2.3;
    private const int TrialCycles = 4;

    // How well a cycle works changes slowly, so it is tried only at one renewal in so many.
    private const int RenewalsPerTrial = 8;

    private readonly double[] vector = new double[space.Matrix.Pattern.Count * space.Matrix.BlockSize];
    private readonly double[] rest = new double[mayRepeat ? space.Matrix.Pattern.Count * space.Matrix.BlockSize : 0];
    private bool repeats;
    private int renewals;

    public double FactorCost => factors.FactorCost + (mayRepeat ? TrialCycles * factors.SolveCost / RenewalsPerTrial : 0);

    public double SolveCost => (repeats ? RepeatCost : 1) * factors.SolveCost;

    public bool Factor(PointBlockMatrix fine)
    {
        space.Project(fine);
        if (!factors.Factor(space.Matrix))
        {
            return false;
        }

        repeats = mayRepeat && (renewals++ % RenewalsPerTrial == 0 ? MeasureContraction() > GoodContraction : repeats);
        return true;
    }

    /// <summary>Writes the correction for a residual, and leaves what remains of that.</summary>
    public void Correct(double[] residual, Span<double> solution)
    {
        space.Restrict(residual, vector);
        vector.AsSpan(0, repeats ? rest.Length : 0).CopyTo(rest);
        factors.Solve(vector, vector);
        if (repeats)
        {
            space.SubtractCoarseProduct(Overcorrection, vector, rest);
            factors.Solve(rest, rest);
            Vectors.Combine(Overcorrection, vector, Overcorrection, rest, vector);
        }

        space.Prolong(vector, solution, residual);
    }

    /// <summary>The share of an error that a cycle leaves, once earlier ones have removed what is easy.</summary>
    private double MeasureContraction()
    {
        int nodes = space.Matrix.Pattern.Count;
        uint noise = 1;
        for (int place = 0; place < vector.Length; place++)
        {
            noise = (1664525 * noise) + 1013904223;
            vector[place] = space.Units[place / nodes] * (int)noise / int.MaxValue;
        }

        double before = 0, after = 0;
        for (int cycle = 0; cycle < TrialCycles; cycle++)
        {
            Array.Clear(rest);
            space.SubtractCoarseProduct(1, vector, rest);
            factors.Solve(rest, rest);
            Vectors.Add(1, rest, vector);
            (before, after) = (after, 0);
            for (int place = 0; place < vector.Length; place += nodes)
            {
                Span<double> error = rest.AsSpan(0, nodes);
                Vectors.Scale(1 / space.Units[place / nodes], vector.AsSpan(place, nodes), error);
                after += Vectors.Dot(error, error);
            }
        }

        return Math.Sqrt(after / before);
    }
}
