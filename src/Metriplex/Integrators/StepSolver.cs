using Metriplex.Integrators.Budgets;
using Metriplex.Integrators.Equations;
using Metriplex.Integrators.Evaluation;
using Metriplex.Problems;
using Metriplex.Sides;
using Metriplex.Solvers;

namespace Metriplex.Integrators;

/// <summary>The equations of one plan, bound to their storage, their solver and the watches on their solution.</summary>
internal sealed class StepSolver
{
    private readonly BalanceTest balance;
    private readonly ResidualTest keepsLaws;
    private readonly PathProbe probe;
    private readonly DirichletRows rows;
    private StepBudget? budget;

    public StepSolver(StepEquations equations, DirichletRows rows, State start, SolverOptions options)
    {
        (Equations, this.rows) = (equations, rows);
        System = new StepSystem(equations, rows, start);
        Nonlinear = new NonlinearSolver(System, options, equations.Problem.Log);
        probe = new PathProbe(System.Storage);
        Averages = Array.ConvertAll(equations.Inexact, gradient => new PathAverage(System.Storage, probe, gradient));
        EntropyProduction = new EntropyProduction(System.Storage);
        balance = new BalanceTest(System.Storage);
        keepsLaws = balance.Holds;
    }

    public StepEquations Equations { get; }

    public StepSystem System { get; }

    public NonlinearSolver Nonlinear { get; }

    public PathAverage[] Averages { get; }

    public EntropyProduction EntropyProduction { get; }

    /// <summary>To round-off in every law. A budget reads the mixed variables themselves.</summary>
    public SolveGoal Goal(bool keepsBudget) => new(SolverConstants.Tight, keepsLaws, CoversAllBlocks: keepsBudget);

    public void BeginStep(StepInterval interval)
    {
        System.SetInterval(interval);
        Array.ForEach(Averages, static average => average.ClearRemainders());
    }

    public StepBudget Budget(BudgetLayout layout) => budget ??= new StepBudget(System, probe, rows, layout);

    public void Accept()
    {
        Nonlinear.Accept();
        balance.EndStep();
    }
}
