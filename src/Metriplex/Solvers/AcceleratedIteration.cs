using Metriplex.LinearAlgebra;
using static Metriplex.Solvers.SolverConstants;

namespace Metriplex.Solvers;

internal enum Outcome
{
    Solved,

    /// <summary>The iterate is near a solution, but these factors will not get there soon.</summary>
    Slow,

    /// <summary>The iterate is worthless.</summary>
    Diverged,
}

/// <summary>Repeats corrections with lagged factors, mixed by Anderson's method, until they converge or clearly will not.</summary>
internal sealed class AcceleratedIteration
{
    private readonly INonlinearSystem system;
    private readonly Corrector corrector;
    private readonly PreconditionerPolicy policy;
    private readonly Anderson? anderson;
    private readonly FrozenUnits units;
    private readonly IterationHistory history = new();

    public AcceleratedIteration(INonlinearSystem system, Corrector corrector, PreconditionerPolicy policy, int? andersonDepth)
    {
        (this.system, this.corrector, this.policy, units) = (system, corrector, policy, new FrozenUnits(system.PrimaryCount));
        BlockVector unknowns = system.Unknowns;
        double largestShare = unknowns.Layout.Ranks.Max(unknowns.Length);
        int depth = andersonDepth ?? Math.Clamp((int)(MostMixedValues / largestShare), LeastDepth, MostDepth);
        anderson = depth > 0 ? new Anderson(unknowns.Layout, unknowns.Head(system.PrimaryCount), depth) : null;
        Scales = new BlockScale[system.PrimaryCount];
    }

    /// <summary>The iterations of the last run.</summary>
    public int Count => history.Count;

    /// <summary>The scales of the primary blocks in the last run that was solved.</summary>
    public BlockScale[] Scales { get; }

    public Outcome Run(SolveGoal goal, CancellationToken cancellation)
    {
        history.Clear();
        double others = double.PositiveInfinity, settled = Math.Max(LargestNoise, Math.Sqrt(goal.Tolerance));
        bool trustsFactors = true;
        for (int refreshes = 0; history.Count < MostIterations;)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!EnsureFactors() || (corrector.Correct(policy.Current) is var correction && !double.IsFinite(correction.Size)))
            {
                return Outcome.Diverged;
            }

            history.Add(correction.Size);
            if (history.CountWithFactors == 1)
            {
                // Factors that were taken on the way may be those of a wild iterate, unless that was all but the solution.
                trustsFactors = corrector.Passes == 1 || HasSettled(correction, settled);
            }

            if ((AtFloor(correction, goal) ?? (MeetsGoal(correction, goal) ? correction : null)) is { } last
                && corrector.Norm.IsAnchored(last, settled))
            {
                // A good guess can leave the primary blocks right, and the others with errors that cancel in them.
                double before = others, ofSubproblems = corrector.Norm.OfIterativeSubproblems(correction) / EstimateMargin;
                others = Math.Max(ofSubproblems, goal.CoversAllBlocks ? corrector.Norm.OfOtherBlocks(correction) : 0);
                if (others > goal.Tolerance && others < before / 2)
                {
                    continue;
                }

                if (corrector.Norm.MayHideError(policy.Current) && policy.TryStronger("the step is too stiff for incomplete factors"))
                {
                    history.Clear();
                    continue;
                }

                last.Scales.AsSpan(0, Scales.Length).CopyTo(Scales);
                if (corrector.Norm.IsPlausible(last, trustsFactors))
                {
                    return Outcome.Solved;
                }

                if (refreshes++ > MostRefreshes || !corrector.Norm.IsPlausible(last, trustsFactors: true))
                {
                    return Outcome.Diverged;
                }

                policy.Expire("only fresh factors can confirm the solution");
                continue;
            }

            if (history.IsLost)
            {
                return Outcome.Diverged;
            }

            double remaining = history.Remaining(goal.Tolerance);
            if (history.IsSlow(goal.Tolerance) && refreshes < MostRefreshes && policy.RefreshWouldPay(history.Moved, remaining)
                && corrector.Norm.IsAnchored(correction, Wild))
            {
                policy.Expire("the iteration is slow");
                history.Forgive();
                refreshes++;
            }
            else if (history.HasStagnated(policy.Current.Design.IsExact) || WantsStrongerFactors(remaining))
            {
                return history.IsNearSolution ? Outcome.Slow : Outcome.Diverged;
            }
            else
            {
                Accelerate(correction);
            }
        }

        return Outcome.Slow;
    }

    private bool HasSettled(in Correction correction, double share)
    {
        bool mayBeNoise = correction.Size > share && !system.HasSeveralQuantities;
        Correction measured = mayBeNoise ? corrector.Norm.WithDrivenScales(correction) : correction;
        return measured.Size <= share && corrector.Norm.IsAnchored(measured, share);
    }

    private bool EnsureFactors()
    {
        if (!policy.IsStale(system.Parameter))
        {
            return true;
        }

        history.ChangeFactors();
        return policy.Refresh(system.Parameter);
    }

    /// <summary>If the iteration has stopped improving because of round-off: the correction, in the scales that show it.</summary>
    private Correction? AtFloor(in Correction correction, SolveGoal goal)
    {
        if (!history.HasReachedFloor && !history.IsLost)
        {
            return null;
        }

        // A lone quantity is spared the cost of finding what drives it, until it turns out to be nothing but noise.
        return correction.Size <= goal.Tolerance || corrector.Norm.IsAtRoundOff(correction) ? correction
            : !system.HasSeveralQuantities && corrector.Norm.WithDrivenScales(correction) is { Size: <= Tight } driven ? driven
            : null;
    }

    private bool MeetsGoal(in Correction correction, SolveGoal goal) => history.IsWithin(goal.Tolerance)
        && (history.CountWithFactors > IterationsToSettle || corrector.Norm.SubproblemsAreSolved(
            correction, EstimateMargin * goal.Tolerance))
        && (correction.Size <= Negligible || goal.Test?.Invoke(correction.Residuals, history.Contraction) != false);

    private bool WantsStrongerFactors(double remaining) =>
        history.Count >= IterationsBeforeSwitch && policy.StrongerWouldPay(Math.Min(remaining, PessimisticRemainder * history.Count));

    private void Accelerate(in Correction correction)
    {
        if (anderson is null)
        {
            return;
        }

        if (history.CountWithFactors == 1)
        {
            anderson.Reset();
            units.Freeze(correction);
        }

        units.Express(correction, anderson.NextCorrection);
        anderson.Mix(system.Unknowns);
    }
}
