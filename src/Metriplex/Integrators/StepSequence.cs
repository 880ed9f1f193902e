using System.Globalization;
using Metriplex.Integrators.Budgets;
using Metriplex.Problems;

namespace Metriplex.Integrators;

/// <summary>The pieces that make up one step of a run. They move the state as they succeed, and can be undone together.</summary>
internal sealed class StepSequence(Discretization problem, Stepper stepper, State state, BudgetLayout? budget)
{
    private readonly State saved = problem.NewState();
    private readonly int energy = problem.Model.IndexOfQuantity("H");
    private readonly int entropy = problem.Model.IndexOfQuantity("S");
    private double entropyBefore;
    private double produced;

    /// <summary>What the pieces since <see cref="Begin"/> add to each column of the budget.</summary>
    public double[] Budget { get; } = new double[budget?.Names.Length ?? 0];

    public Stepper Stepper => stepper;

    public State State => state;

    /// <summary>The state at the last <see cref="Save"/>.</summary>
    public State Saved => saved;

    /// <summary>The solver's iterations since <see cref="Begin"/>, those of failed attempts included.</summary>
    public int Iterations { get; set; }

    public static StepFailedException Failed(double time, Stepper culprit, string effort) => new(
        time,
        culprit.Residual,
        string.Create(
            CultureInfo.InvariantCulture,
            $"The step from t = {time:G10} failed, {effort}: {culprit.ExplainFailure()} (residual "
            + $"{culprit.Residual:G3}).{culprit.Advise()}"))
    {
        BadData = culprit.BadData,
    };

    public Step Describe(double time) => new()
    {
        Time = time,
        H = energy < 0 ? double.NaN : state.Quantities[energy],
        S = entropy < 0 ? double.NaN : state.Quantities[entropy],
        EntropyResidual = double.NaN,
        Substeps = 1,
    };

    public void Begin()
    {
        (entropyBefore, produced, Iterations) = (Describe(0).S, 0, 0);
        Array.Clear(Budget);
    }

    /// <summary>Keeps the state for <see cref="Undo"/>.</summary>
    public void Save() => saved.CopyFrom(state);

    public void Undo()
    {
        state.CopyFrom(saved);
        produced = 0;
        Array.Clear(Budget);
    }

    public bool Advance(double length, double end, CancellationToken cancellation)
    {
        bool succeeded = stepper.TryStep(length, end, cancellation);
        Iterations += stepper.Iterations;
        if (succeeded)
        {
            produced += length * stepper.EntropyProduction();
            if (budget is not null)
            {
                stepper.AddToBudget(budget, Budget);
            }

            state.CopyFrom(stepper.End);
        }

        return succeeded;
    }

    public Step Finish(double start, double end, int pieces)
    {
        Step step = Describe(end);
        return step with
        {
            EntropyResidual = problem.Model.HasMetric ? (step.S - entropyBefore - produced) / (end - start) : double.NaN,
            Iterations = Iterations,
            Substeps = pieces,
        };
    }
}
