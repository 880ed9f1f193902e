using Metriplex.Assemblers;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;
using Metriplex.Meshes;

namespace Metriplex.Problems;

/// <summary>Evaluates the mixed variables and the operators at one completed state, for the checks of the set-up.</summary>
internal sealed class StateProbe(Discretization problem, State state)
{
    // Each try is a share of the field's largest value, and a share of its value at the node.
    private static readonly (double Global, double Local)[] Disturbances =
        [(1e-2, 0), (-1e-2, 0), (0, 1e-2), (0, -1e-2), (0, 1e-5), (0, 0)];

    public State State => state;

    public Variation? H { get; } = problem.H is null ? null : new Variation(problem, problem.H, state);

    public Variation? S { get; } = problem.S is null ? null : new Variation(problem, problem.S, state);

    /// <summary>Those of the equations without any projection, so that they include what the projections take out.</summary>
    private DofVector[] Multipliers =>
        field ??= problem.Constraints!.Multipliers(state, Rates(variation => variation.Unconstrained).Blocks);

    /// <summary>
    /// An allowed state near a given one, disturbed at random wherever no side holds it. What vanishes for this state does
    /// so because of the equations and the boundary conditions, and not because of the initial data.
    /// </summary>
    public static StateProbe Disturbed(Discretization problem, State initial)
    {
        State state = problem.NewState();
        state.Time = initial.Time;
        var completer = new StateCompleter(problem, state);
        foreach ((double global, double local) in Disturbances)
        {
            for (int field = 0; field < problem.FieldCount; field++)
            {
                Span<double> given = initial.Fields[field].Span, values = state.Fields[field].Span;
                WholeOrder order = problem.Dofs.SpaceOf(field).Order;
                double largest = initial.Fields[field].MaxNorm() is var norm and > 0 ? norm : 1;
                for (int dof = 0; dof < values.Length; dof++)
                {
                    values[dof] =
                        given[dof] + (StableHash.Uniform(1, field, order.NumberOf(dof)) * ((global * largest) + (local * given[dof])));
                }

                foreach (int dof in problem.Dofs.Dirichlet(field).Concat(problem.MixedSidesOf(field).SelectMany(sides => sides.Given.Dofs)))
                {
                    values[dof] = given[dof];
                }
            }

            problem.Constraints?.Admit(state, report: null);
            completer.Complete();
            if (completer.FindFault() is null)
            {
                break;
            }
        }

        return new StateProbe(problem, state);
    }

    /// <summary>The function that J or G reads in a slot, given its argument.</summary>
    public DofVector Find(Slot slot, DofVector[] argument) => slot.Role switch
    {
        Role.DeltaH => H!.Mixed[slot.Index],
        Role.DeltaS => S!.Mixed[slot.Index],
        Role.Trial => argument[slot.Index],
        Role.Multiplier => Multipliers[slot.Index],
        _ => state.Find(slot),
    };

    /// <summary>The rows of J or G times an argument.</summary>
    public DofVector[] Apply(DiscreteForm form, DofVector[] argument) => form.Evaluate(slot => Find(slot, argument), state.Time).Blocks;

    /// <summary>The rows of J b + G c + f.</summary>
    public BlockVector Rates() => Rates(variation => variation.Mixed);

    private BlockVector Rates(Func<Variation, DofVector[]> mixed)
    {
        BlockVector rates = problem.NewFieldVector();
        foreach ((DiscreteForm form, Variation? argument) in new[] { (problem.J, H), (problem.G, S), (problem.Source, null) })
        {
            rates.Add(1, form.Evaluate(slot => Find(slot, slot.Role == Role.Trial ? mixed(argument!) : []), state.Time));
        }

        return rates;
    }

    /// <summary>The nodal values of a pointwise formula for each field. Where there is none, they are zero.</summary>
    public DofVector[] Interpolate(FormPart?[] formulas)
    {
        DofVector[] values = problem.NewFieldVector().Blocks;
        for (int field = 0; field < formulas.Length; field++)
        {
            if (formulas[field] is { } formula)
            {
                new NodalFormula(problem.Assembler, formula, Array.ConvertAll(formula.Inputs, state.Find))
                    .Evaluate(state.Time).CopyTo(values[field].Span);
            }
        }

        return values;
    }
}
