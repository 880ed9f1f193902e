using static Metriplex.Solvers.SolverConstants;

namespace Metriplex.Solvers;

/// <summary>Decides when to refresh the preconditioner, and when to change to a stronger or a weaker one.</summary>
/// <remarks>It weighs counted operations, never timers, so that a run takes the same path on every machine.</remarks>
internal sealed class PreconditionerPolicy(PreconditionerSet set, JacobianRefresh refresh, SolverLog log)
{
    private int level;
    private string? reasonToRefresh = "there are no factors yet";
    private double factoredParameter;
    private Preconditioner? factored;
    private (double Parameter, string? ReasonToRefresh)? beforeLoan;
    private double costSinceRefresh;
    private int solvesSinceRefresh;
    private int lifeSpan;
    private int reusesLeft;
    private double costAboveStronger;
    private int solvesOnLevel;
    private int caution = 1;

    public Preconditioner Current => set[level];

    private double IterationCost => set.IterationCost(level);

    private bool HasChanged(double parameter) => !(Math.Abs(parameter - factoredParameter) <= SameParameter * factoredParameter);

    /// <summary>Whether the factors must be refreshed before the next iteration.</summary>
    public bool IsStale(double parameter) => reasonToRefresh is not null || HasChanged(parameter);

    /// <summary>Factors the Jacobian at the iterate, and tells whether that succeeded.</summary>
    public bool Refresh(double parameter)
    {
        log.Used(Current.Design.Name);
        log.Decided(Decision.RefreshFactors, Current.Design.Name, reasonToRefresh ?? "the step size has changed");
        bool succeeded = Current.Refresh();
        reasonToRefresh = !succeeded ? "the last factors broke down"
            : refresh == JacobianRefresh.Iteration && !Current.IsConstant ? "the options ask for it at each iteration"
            : null;
        (factoredParameter, costSinceRefresh, solvesSinceRefresh) = (parameter, Current.RefreshCost, 0);
        (factored, beforeLoan) = (succeeded ? Current : null, null);
        return succeeded;
    }

    /// <summary>Lets the factors pass for fresh ones of another parameter, until they are taken back or refreshed.</summary>
    public void Lend(double parameter)
    {
        if (factored == Current)
        {
            (beforeLoan, factoredParameter, reasonToRefresh) = ((factoredParameter, reasonToRefresh), parameter, null);
        }
    }

    public void TakeBack()
    {
        if (beforeLoan is var (parameter, reason))
        {
            (factoredParameter, reasonToRefresh, beforeLoan) = (parameter, reasonToRefresh ?? reason, null);
        }
    }

    /// <summary>Marks the factors as stale, unless fresh ones would be the same.</summary>
    public void Expire(string reason) => reasonToRefresh = Current.IsConstant ? reasonToRefresh : reason;

    /// <summary>Whether fresh factors would differ, and cost less than the iterations that are left without them.</summary>
    /// <param name="moved">How far the iterate has moved since the factors were taken.</param>
    /// <param name="remaining">The iterations left.</param>
    public bool RefreshWouldPay(double moved, double remaining) =>
        !Current.IsConstant && (solvesSinceRefresh > 0 || moved > MovedFar)
        && remaining * IterationCost > (beforeLoan is null ? 1 : PriceOnLoan) * Current.RefreshCost;

    /// <summary>Whether so many more iterations would cost more than to change to stronger factors and solve with those.</summary>
    public bool StrongerWouldPay(double remaining) => set.MayHave(level + 1) && remaining > 2 * CheapIterations
        && set.Expect(level + 1, Current.IsConstant) is var (price, perSolve) && remaining * IterationCost > price + (2 * perSolve);

    /// <summary>Changes to the next stronger factors, if there are any that fit in memory.</summary>
    public bool TryStronger(string reason)
    {
        if (!set.Has(level + 1))
        {
            return false;
        }

        Select(level + 1, Decision.StrongerFactors, reason);
        return true;
    }

    /// <summary>Learns from the iterations of a solve whose result is kept.</summary>
    public void Record(int iterations)
    {
        double cost = iterations * IterationCost;
        costSinceRefresh += cost;
        solvesSinceRefresh++;
        solvesOnLevel++;
        if (refresh == JacobianRefresh.Step || HasAged(iterations))
        {
            Expire(refresh == JacobianRefresh.Step ? "the options ask for it at each step" : "the factors have aged");
        }

        if (HasOverpaid(cost) && TryStronger("the extra iterations have cost more than these factors do"))
        {
            return;
        }

        if (WeakerMayServe)
        {
            caution *= 2;
            Select(level - 1, Decision.WeakerFactors, "what called for stronger factors may have passed");
        }
    }

    private bool WeakerMayServe => level > 0 && solvesOnLevel >= FirstWait * caution && !Current.IsConstant
        && costSinceRefresh / solvesSinceRefresh > CheapIterations * set.IterationCost(level - 1);

    /// <summary>
    /// How many solves are to come is unknown. Changing once the loss so far equals the price is never far from the best.
    /// </summary>
    private bool HasOverpaid(double cost)
    {
        if (!set.MayHave(level + 1))
        {
            return false;
        }

        (double price, double perSolve) = set.Expect(level + 1, Current.IsConstant);
        costAboveStronger = Math.Max(0, costAboveStronger + cost - perSolve);
        return costAboveStronger > PriceMargin * caution * price;
    }

    /// <summary>
    /// The mean cost of a solve is least if the factors are renewed before a solve costs more than the mean. How soon that is
    /// shows only once it has happened, so the last life span is reused a few times before a longer one is tried.
    /// </summary>
    private bool HasAged(int iterations)
    {
        bool costsMoreThanMean = iterations * IterationCost * solvesSinceRefresh > costSinceRefresh;
        if (iterations > LuckyIterations && costsMoreThanMean)
        {
            (lifeSpan, reusesLeft) = (solvesSinceRefresh - 1, LifeSpanReuses);
            return true;
        }

        return (solvesSinceRefresh == lifeSpan && reusesLeft-- > 0) || costSinceRefresh > ProbeInterval * Current.RefreshCost * iterations;
    }

    private void Select(int level, Decision decision, string reason)
    {
        (this.level, costAboveStronger, solvesOnLevel, reasonToRefresh) = (level, 0, 0, "the preconditioner has changed");
        log.Decided(decision, Current.Design.Name, reason);
    }
}
