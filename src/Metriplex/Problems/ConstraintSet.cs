using Metriplex.Kernels;
using Metriplex.LinearAlgebra;
using static System.FormattableString;

namespace Metriplex.Problems;

/// <summary>The constraints of a problem, and the projections that they need outside a step.</summary>
internal sealed class ConstraintSet
{
    // Initial data that move by more than this share of their size get a notice.
    private const double NoticeableMove = 1e-2;

    // A state that steps have made misses its constraints by less than this share of the terms, and is left as it is.
    private const double RoundOff = 1e-11;

    private readonly Discretization problem;
    private readonly List<SaddleProblem> saddles = [];

    public ConstraintSet(Discretization problem)
    {
        this.problem = problem;
        All = [.. problem.Kernels.Constraints.Select((_, index) => new DiscreteConstraint(problem, index))];
        Fields = [.. All.SelectMany(constraint => constraint.Fields).Distinct().Order()];
    }

    public DiscreteConstraint[] All { get; }

    /// <summary>The fields that any of them holds.</summary>
    public int[] Fields { get; }

    private int[][] FixedDofs => [.. Enumerable.Range(0, problem.FieldCount).Select(problem.Dofs.Dirichlet)];

    /// <summary>The constraints that some mixed variables may miss, given those of them that are known without a solve.</summary>
    /// <remarks>They meet a homogeneous formula if they are one multiple of its fields.</remarks>
    public DiscreteConstraint[] MissedBy(WeightedSlot[]?[] known)
    {
        double? MultipleOfItself(int field) => known[field] switch
        {
            [] => 0,
            [var only] when only.Slot.Matches(new Slot(Role.Field, field)) => only.Weight,
            _ => null,
        };
        return Array.FindAll(All, constraint => constraint.Fields.Select(MultipleOfItself).Distinct().ToArray() is not [{ } multiple]
            || (multiple != 0 && (constraint.IsOfFunctional || constraint.Value.Loads.Count > 0)));
    }

    /// <summary>Moves the fields of a state to the nearest ones that meet the constraints on formulas.</summary>
    /// <param name="state">The state.</param>
    /// <param name="report">For initial data, which also set the levels of the functionals: receives notices.</param>
    public void Admit(State state, Action<Notice>? report)
    {
        state.FieldValues.UpdateGhosts();
        DiscreteConstraint[] formulas = Array.FindAll(All, constraint => !constraint.IsOfFunctional);
        DofVector ValueOf(DiscreteConstraint constraint) => constraint.Value.Evaluate(state.Find, state.Time).Blocks[0];
        foreach (DiscreteConstraint constraint in report is null ? [] : formulas)
        {
            NetFlux.Check(problem, constraint, state.Time).ToList().ForEach(report!);
        }

        if (report is not null && formulas.Length > 0)
        {
            Saddle(formulas, FixedDofs).RequireRegular(state);
        }

        if (formulas.Any(constraint => IsMissed(constraint, ValueOf(constraint), state)))
        {
            DofVector[] changes = Saddle(formulas, FixedDofs).Solve(state, null, ValueOf).Fields;
            foreach (int field in Fields)
            {
                double Norm(DofVector x) => problem.Mass(field).Norm(x, problem.Dofs.SpaceOf(field).NewVector());
                double share = Norm(changes[field]) / Norm(state.Fields[field]);
                bool wasGiven = report is not null && HasFreeValues(state, field);
                state.Fields[field].Add(1, changes[field]);
                if (wasGiven && share > NoticeableMove)
                {
                    report!(Notice.Note(
                        Invariant(
                            $"The initial data of '{problem.Model.Fields[field].Name}' miss a constraint, and were moved by {share:P0} ")
                        + "of their size to meet it. If that is not meant, give data that meet the constraint and the fixed values."));
                }
            }
        }

        foreach (DiscreteConstraint constraint in report is null ? [] : All.Except(formulas))
        {
            constraint.Level.CopyFrom(ValueOf(constraint));
        }
    }

    /// <summary>The nearest allowed direction that keeps its values at some degrees of freedom, but for those of the sides.</summary>
    public DofVector[] Project(State state, DofVector[] direction, int[][] dirichlet, SideDirection[] onSides)
    {
        DofVector[] changes =
            Saddle(All, dirichlet, onSides).Solve(state, null, constraint => Along(constraint, state, direction)).Fields;
        Enumerable.Range(0, changes.Length).ToList().ForEach(field => changes[field].Add(1, direction[field]));
        return changes;
    }

    /// <summary>The multipliers that keep a state on the constraints under some rates, which this changes.</summary>
    public DofVector[] Multipliers(State state, DofVector[] rates)
    {
        DofVector[] ofSides = problem.NewFieldVector().Blocks;
        foreach (int field in Fields.Where(field => problem.Fixed[field].Moves))
        {
            Array.ForEach(problem.Fixed[field].MovingDofs, dof => ofSides[field][dof] = problem.Fixed[field].RateAt(dof, state.Time));
            rates[field].Add(-1, problem.InnerProducts[field].Apply(state, ofSides[field]));
        }

        return Saddle(All, FixedDofs).Solve(state, rates, constraint => Along(constraint, state, ofSides)).Multipliers;
    }

    private static DofVector Along(DiscreteConstraint constraint, State state, DofVector[] direction) =>
        constraint.Tangent.Evaluate(slot => slot.Role == Role.Trial ? direction[slot.Index] : state.Find(slot), state.Time).Blocks[0];

    private static bool IsMissed(DiscreteConstraint constraint, DofVector value, State state)
    {
        constraint.Reduce(value, constraint.Dirichlet);
        return value.MaxNorm() > RoundOff * constraint.Value.Linear.Sum(term =>
            Math.Abs(term.Operator.Scale) * constraint.Space.Layout.Ranks.Max(Vectors.MaxNorm(term.Operator.Matrix.Values))
            * state.Find(term.Column).MaxNorm());
    }

    /// <summary>A fluid at rest beside an inflow has no data of its own to lose.</summary>
    private bool HasFreeValues(State state, int field)
    {
        DofVector free = problem.Dofs.SpaceOf(field).NewVector();
        free.CopyFrom(state.Fields[field]);
        free.Zero(problem.Dofs.Dirichlet(field));
        return free.MaxNorm() > 0;
    }

    private SaddleProblem Saddle(DiscreteConstraint[] constraints, int[][] dirichlet, params SideDirection[] onSides)
    {
        bool IsTheSame(SaddleProblem known) => known.Constraints.SequenceEqual(constraints) && known.OnSides.SequenceEqual(onSides)
            && problem.Ranks.All(Fields.All(field => known.Dirichlet[field].Order().SequenceEqual(dirichlet[field].Order())));
        saddles.AddRange(saddles.Exists(IsTheSame) ? [] : [new SaddleProblem(problem, constraints, dirichlet, onSides)]);
        return saddles.Find(IsTheSame)!;
    }
}
