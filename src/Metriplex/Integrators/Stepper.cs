using Metriplex.Integrators.Budgets;
using Metriplex.Integrators.Equations;
using Metriplex.Integrators.Evaluation;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;
using Metriplex.Problems;
using Metriplex.Sides;
using Metriplex.Solvers;

namespace Metriplex.Integrators;

/// <summary>Tries single steps from a state that it reads but never changes.</summary>
internal sealed class Stepper
{
    // Each remainder takes all but a small share of the defect, so this many reach round-off if any number does.
    private const int MostRemainders = 6;

    // The solver leaves this much noise in a field, relative to what drives it. Smaller steps would not lower it.
    private const double SolverNoise = 1e-11;

    private readonly Discretization problem;
    private readonly DirichletRows rows;
    private readonly State start;
    private readonly SolverOptions options;
    private readonly StateCompleter completer;
    private readonly bool[] followsPath;
    private readonly TimeRule nodes;
    private StepSolver solver;
    private StateFault? fault;

    public Stepper(Discretization problem, StepPlan plan, DirichletRows rows, State start, SolverOptions options)
    {
        (this.problem, this.rows, this.start, this.options) = (problem, rows, start, options);
        End = problem.NewState();
        End.CopyFrom(start);
        completer = new StateCompleter(problem, End);
        (solver, nodes) = (Build(plan), plan.Nodes);
        followsPath = [.. problem.Auxiliaries.Select((_, index) => Path.Increments(problem.FieldCount + index) is not null)];
    }

    /// <summary>The state after the last step that succeeded.</summary>
    public State End { get; }

    /// <summary>Whether its steps will be added to a budget.</summary>
    public bool KeepsBudget { get; init; }

    /// <summary>The iterations of the last try.</summary>
    public int Iterations { get; private set; }

    /// <summary>The size of the solver's last correction.</summary>
    public double Residual { get; private set; } = 1;

    /// <summary>If the last try failed because of a coefficient or a fixed value: which.</summary>
    public (SetupSubject, string?)? BadData =>
        fault is { Subject: SetupSubject.Coefficient or SetupSubject.Boundary } ? (fault.Subject, fault.Field) : null;

    public StepPlan Plan => solver.Equations.Plan;

    public StepPath Path => solver.Equations.Path;

    /// <summary>The value of an increment in the last step.</summary>
    public DofVector ValueOf(Unknown increment) => solver.System.Storage[increment];

    /// <summary>Adds the change of a field from the start of the last step's path to a point of it.</summary>
    public void AddChange(int field, double xi, DofVector target)
    {
        foreach (Unknown increment in Path.Increments(field)!)
        {
            target.Add(Path.Stages.Primitive(increment.Stage, xi), ValueOf(increment));
        }
    }

    /// <summary>The size relative to which the last step solved for a field.</summary>
    public BlockScale ScaleOf(int field) => solver.Nonlinear.ScaleOf(field * Path.Stages.Count);

    /// <summary>The noise that the last step left in a field that is far smaller than what drives it; otherwise zero.</summary>
    public double Noise(int field) => SolverNoise * ScaleOf(field).Driven;

    /// <summary>Sentences on how to avoid the last failure, if anything is known.</summary>
    public string Advise() => SingularTerms.AdviseOnPositivity(problem, start);

    public void Prepare(double stepSize)
    {
        solver.BeginStep(new StepInterval(start.Time, stepSize, start.Time + stepSize));
        solver.Nonlinear.Prepare();
    }

    /// <summary>The last step's ⟨G c, c⟩.</summary>
    public double EntropyProduction() => solver.EntropyProduction.Evaluate();

    /// <summary>Adds the last step to the totals of a budget. The state that it started from must not have moved yet.</summary>
    public void AddToBudget(BudgetLayout layout, double[] totals) => solver.Budget(layout).AddTo(totals, End);

    /// <summary>Why the last step failed. The solver is blamed only if what it was given is finite.</summary>
    public string ExplainFailure()
    {
        if (fault is not null || !solver.System.HasFiniteSource)
        {
            return fault?.Explain(problem, End) ?? "the source is not finite";
        }

        foreach (MixedVariables mixed in solver.Equations.Functionals)
        {
            foreach ((int field, DofVector gradient) in new Variation(problem, mixed.Functional, start).Gradient.Index())
            {
                if (problem.Dofs.SpaceOf(field)
                    .DescribeFirst(gradient.Layout.OwnedDofs.Where(dof => !double.IsFinite(gradient[dof]))) is { } place)
                {
                    string name = mixed.Role == Role.DeltaH ? "δH" : "δS";
                    return $"{name} is not finite near {place}{SingularTerms.Blame(problem, start)}";
                }
            }
        }

        bool isChosen = options with { OnTrace = null } != new SolverOptions();
        return isChosen ? "the nonlinear solver did not converge with the options chosen for it" : "the nonlinear solver did not converge";
    }

    /// <summary>Solves a step, and again with better averages for as long as those would break a law.</summary>
    /// <param name="stepSize">Its length.</param>
    /// <param name="end">The time that it ends at, which is that much after the start but for rounding.</param>
    /// <param name="cancellation">Stops it.</param>
    public bool TryStep(double stepSize, double end, CancellationToken cancellation)
    {
        problem.Log.Begin("step", start.Time, stepSize);
        Iterations = 0;
        try
        {
            return problem.Ranks.Together(
                (Stepper: this, Interval: new StepInterval(start.Time, stepSize, end), cancellation),
                static step => step.Stepper.Solve(step.Interval, step.cancellation));
        }
        catch (SetupException exception) when (DependsOnTime(exception))
        {
            return Fail(exception);
        }
    }

    /// <summary>Solves loosely for the path of one step across several that were taken. It keeps no law, and has no end state.</summary>
    /// <param name="interval">Its times.</param>
    /// <param name="trail">The states that those steps passed through, which give the first guess.</param>
    /// <param name="tolerance">The solver's tolerance.</param>
    /// <param name="cancellation">Stops it.</param>
    public bool TryAcross(StepInterval interval, Trail trail, double tolerance, CancellationToken cancellation)
    {
        problem.Log.Begin("trial step", interval.Start, interval.Size);
        Iterations = 0;
        try
        {
            return problem.Ranks.Together(
                (Stepper: this, interval, trail, tolerance, cancellation),
                static step => step.Stepper.SolveAcross(step.interval, step.trail, step.tolerance, step.cancellation));
        }
        catch (SetupException exception) when (DependsOnTime(exception))
        {
            return Fail(exception);
        }
    }

    /// <summary>A known function or an auxiliary problem is unfit at some time of a step. A shorter step may end before that.</summary>
    private static bool DependsOnTime(SetupException exception) =>
        exception.Subject is SetupSubject.Coefficient or SetupSubject.Boundary or SetupSubject.Model;

    private bool Fail(SetupException exception)
    {
        string cause = char.ToLowerInvariant(exception.Message[0]) + exception.Message[1..].TrimEnd('.');
        fault = new StateFault(exception.Name, cause) { Subject = exception.Subject };
        return false;
    }

    /// <summary>Lays the path through the values that the trail's polynomial has at the scheme's nodes.</summary>
    private void GuessFrom(Trail trail, StepInterval interval)
    {
        Span<double> weights = stackalloc double[Math.Min(trail.Count, Plan.Stages + 2)];
        foreach (Unknown increment in solver.Equations.Increments)
        {
            weights.Clear();
            for (int node = 0; node < nodes.Count; node++)
            {
                trail.AddWeightsAt(interval.At(nodes.Points[node]), nodes.Slope(node, Path.Stages.Points[increment.Stage]), weights);
            }

            trail.Combine(increment.Slot.Index, weights, ValueOf(increment));
            ValueOf(increment).Zero(increment.Dirichlet);
        }

        solver.System.SetDirichletValues();
    }

    private bool SolveAcross(StepInterval interval, Trail trail, double tolerance, CancellationToken cancellation)
    {
        solver.BeginStep(interval);
        solver.Nonlinear.GuessAcross();
        GuessFrom(trail, interval);
        (bool isSolved, Iterations, Residual) = solver.Nonlinear.SolveAside(new SolveGoal(tolerance), cancellation);
        return isSolved;
    }

    private bool Solve(StepInterval interval, CancellationToken cancellation)
    {
        solver.BeginStep(interval);
        SolveResult result = solver.Nonlinear.Solve(solver.Goal(KeepsBudget), cancellation);
        for (int remainders = 0; Finish(result);)
        {
            (PathAverage Average, AverageDefect Defect)? bad = FindBadAverage();
            if (bad?.Average.PointsNeeded(bad.Value.Defect) is { } points)
            {
                solver = Build(Plan.WithPoints(bad.Value.Average.Kind, points));
                solver.BeginStep(interval);
                result = solver.Nonlinear.Solve(solver.Goal(KeepsBudget), cancellation);
            }
            else if (bad is var (average, defect) && remainders++ < MostRemainders && average.MakeUp(defect))
            {
                result = solver.Nonlinear.Resume(solver.Goal(KeepsBudget), cancellation);
            }
            else
            {
                solver.Accept();
                return true;
            }
        }

        return false;
    }

    private (PathAverage, AverageDefect)? FindBadAverage()
    {
        foreach (PathAverage average in solver.Averages)
        {
            if (average.FindDefect(start, End) is { } defect)
            {
                return (average, defect);
            }
        }

        return null;
    }

    /// <summary>Turns a solution into the end state, and tells whether there is one that is allowed.</summary>
    private bool Finish(SolveResult result)
    {
        (Iterations, Residual, fault) = (Iterations + result.Iterations, result.Residual, null);
        if (!result.IsSolved)
        {
            return false;
        }

        solver.System.WriteEnd(End);
        completer.Complete(followsPath);
        fault = completer.FindFault();
        return fault is null;
    }

    private StepSolver Build(StepPlan plan)
    {
        var equations = new StepEquations(problem, plan, start);
        equations.CheckMemory();
        return new StepSolver(equations, rows, start, options);
    }
}
