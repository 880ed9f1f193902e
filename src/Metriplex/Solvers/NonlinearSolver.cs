namespace Metriplex.Solvers;

/// <summary>Solves a sequence of nonlinear systems. Each starts the cheapest way, and falls back on safer ones in turn.</summary>
/// <remarks>The order is: from the predicted guess; from no guess; with stronger factors; by Newton's method with damping.</remarks>
internal sealed class NonlinearSolver
{
    private readonly INonlinearSystem system;
    private readonly SolverLog log;
    private readonly PreconditionerPolicy policy;
    private readonly Predictor predictor;
    private readonly Corrector corrector;
    private readonly AcceleratedIteration iteration;
    private DampedNewton? newton;

    /// <summary>Starts from the system's unknowns, which must solve it for a parameter of zero.</summary>
    public NonlinearSolver(INonlinearSystem system, SolverOptions options, SolverLog log)
        : this(system, PreconditionerSet.For(system, options.Preconditioner, system.Unknowns.Layout.Context.Memory), options, log)
    {
    }

    public NonlinearSolver(INonlinearSystem system, PreconditionerSet preconditioners, SolverOptions options, SolverLog log)
    {
        (this.system, this.log) = (system, log);
        policy = new PreconditionerPolicy(preconditioners, options.Refresh, log);
        predictor = new Predictor(system, options.UsesPredictor);
        corrector = new Corrector(system, log);
        iteration = new AcceleratedIteration(system, corrector, policy, options.AndersonDepth);
    }

    /// <summary>The size relative to which a primary block was last solved.</summary>
    public BlockScale ScaleOf(int block) => iteration.Scales[block];

    /// <summary>Factors the Jacobian ahead of the first solve.</summary>
    public void Prepare() => policy.Refresh(system.Parameter);

    /// <inheritdoc cref="Predictor.GuessAcross"/>
    public void GuessAcross() => predictor.GuessAcross();

    public SolveResult Solve(SolveGoal goal, CancellationToken cancellation)
    {
        corrector.BeginSolve();
        return Iterate(goal, predictor.Guess(), cancellation);
    }

    /// <summary>Solves from the present unknowns a system that is not of the sequence, with the last factors if they serve.</summary>
    public SolveResult SolveAside(SolveGoal goal, CancellationToken cancellation)
    {
        corrector.BeginSolve();
        Outcome outcome = RunOnLoan(goal, cancellation);
        if (outcome == Outcome.Diverged)
        {
            predictor.Rest();
        }

        return outcome == Outcome.Solved ? Result(isSolved: true) : Iterate(goal, isGuess: outcome == Outcome.Slow, cancellation);
    }

    /// <summary>Solves from the present unknowns, with no fallback, as after a slight change to a system that was solved.</summary>
    public SolveResult Resume(SolveGoal goal, CancellationToken cancellation)
    {
        corrector.BeginSolve();
        return Result(iteration.Run(goal, cancellation) == Outcome.Solved);
    }

    /// <summary>Learns from a solution that is kept.</summary>
    public void Accept()
    {
        predictor.Record();
        policy.Record(iteration.Count);
    }

    private SolveResult Iterate(SolveGoal goal, bool isGuess, CancellationToken cancellation)
    {
        while (iteration.Run(goal, cancellation) is var outcome and not Outcome.Solved)
        {
            if (outcome == Outcome.Slow && policy.TryStronger("the iteration is too slow"))
            {
                continue;
            }

            string reason = outcome == Outcome.Slow ? "the iteration is too slow" : "the iteration does not converge";
            predictor.Rest();
            policy.Expire("the iteration starts again");
            if (isGuess)
            {
                log.Decided(Decision.DiscardGuess, policy.Current.Design.Name, reason);
                isGuess = false;
            }
            else if (!policy.TryStronger(reason))
            {
                return Result(SolveByNewton(goal, reason, cancellation));
            }
        }

        return Result(isSolved: true);
    }

    private Outcome RunOnLoan(SolveGoal goal, CancellationToken cancellation)
    {
        policy.Lend(system.Parameter);
        try
        {
            return iteration.Run(goal, cancellation);
        }
        finally
        {
            policy.TakeBack();
        }
    }

    private bool SolveByNewton(SolveGoal goal, string reason, CancellationToken cancellation)
    {
        if (!policy.Current.Design.IsExact)
        {
            return false;
        }

        log.Decided(Decision.DampedNewton, policy.Current.Design.Name, reason);
        newton ??= new DampedNewton(system, corrector, policy);
        return newton.Approach(cancellation) && iteration.Run(goal, cancellation) == Outcome.Solved;
    }

    private SolveResult Result(bool isSolved)
    {
        if (!isSolved)
        {
            log.Decided(Decision.GiveUp, policy.Current.Design.Name, "no method is left");
        }

        return new SolveResult(isSolved, corrector.Passes, corrector.LastSize);
    }
}
