using Metriplex.Assemblers;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;

namespace Metriplex.Problems;

/// <summary>Derives the rest of a state from its fields, and judges whether the state is allowed.</summary>
internal sealed class StateCompleter
{
    private readonly Discretization problem;
    private readonly State state;
    private readonly DofVector[] rightSides;
    private readonly Action<double>[] evaluateRightSides;
    private readonly KernelCall[] quantities;
    private readonly NodalFormula[] margins;
    private readonly Requirements requirements;

    public StateCompleter(Discretization problem, State state)
    {
        this.problem = problem;
        this.state = state;
        rightSides = Array.ConvertAll(problem.Spaces.Auxiliaries, space => space.NewVector());
        evaluateRightSides = [.. problem.Auxiliaries.Select((auxiliary, index) => auxiliary.Right.Bind(state.Find, [rightSides[index]]))];
        quantities = Array.ConvertAll(problem.Kernels.Quantities, part => problem.Assembler.BindScalars(
            part,
            Array.ConvertAll(part.Inputs, state.Find),
            [.. part.Rows.Select((row, output) => new Target(output, state.Quantities, row, 1))]));
        margins = Array.ConvertAll(problem.Kernels.FieldConditions, condition =>
            new NodalFormula(problem.Assembler, condition.Margin, Array.ConvertAll(condition.Margin.Inputs, state.Find)));
        requirements = new Requirements(problem, state, onlyVarying: true);
    }

    /// <summary>Solves for the auxiliary fields that are not up to date already, and integrates the quantities.</summary>
    public void Complete(ReadOnlySpan<bool> upToDate = default)
    {
        state.UpdateGhosts();
        for (int index = 0; index < rightSides.Length; index++)
        {
            if (upToDate.IsEmpty || !upToDate[index])
            {
                evaluateRightSides[index](state.Time);
                state.Auxiliaries[index].Clear();
                problem.Auxiliaries[index].Fixed.Write(state.Time, state.Auxiliaries[index]);
                problem.Auxiliaries[index].SolverAt(state).Solve(rightSides[index], state.Auxiliaries[index]);
            }
        }

        Array.Clear(state.Quantities);
        foreach (KernelCall call in quantities)
        {
            problem.Assembler.Run(call, 1, state.Time);
        }
    }

    /// <summary>What is wrong with the completed state, or null if nothing is.</summary>
    public StateFault? FindFault()
    {
        for (int index = 0; index < this.margins.Length; index++)
        {
            Condition condition = problem.Kernels.FieldConditions[index];
            ReadOnlySpan<double> margins = this.margins[index].Evaluate(state.Time);
            DiscreteSpace space = this.margins[index].Space;
            int broken = -1;
            for (int dof = 0; dof < margins.Length && broken < 0; dof++)
            {
                broken = condition.Holds(margins[dof]) || !space.Layout.Owns(dof) ? -1 : dof;
            }

            if (problem.Ranks.Any(broken >= 0))
            {
                string place = $"at {space.DescribeFirst(broken >= 0 ? [broken] : [])}";
                return new StateFault(condition.Subject, $"the condition '{condition.Text}' does not hold {place}");
            }
        }

        for (int index = 0; index < state.Quantities.Length; index++)
        {
            if (!double.IsFinite(state.Quantities[index]))
            {
                return new StateFault(null, $"'{problem.Model.QuantityNames[index]}' is not finite");
            }
        }

        return requirements.FindFault();
    }
}

/// <summary>Why a state is not allowed, and the field or coefficient at fault if one is.</summary>
internal sealed record StateFault(string? Field, string Cause)
{
    /// <summary>What is to blame if the state is the initial one.</summary>
    public SetupSubject Subject { get; init; } = SetupSubject.InitialData;

    /// <summary>The cause, with the term to blame if a quantity is not finite.</summary>
    public string Explain(Discretization problem, State state) => Field is null ? Cause + SingularTerms.Blame(problem, state) : Cause;
}
