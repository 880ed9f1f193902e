using Metriplex.Kernels;
using Metriplex.LinearAlgebra;
using Metriplex.Problems;

namespace Metriplex.Sides;

/// <summary>A Dirichlet condition, and the equation that it replaces at its nodes.</summary>
/// <param name="Variable">A mixed variable; or a field, whose increment is then given.</param>
/// <param name="Row">A field, for its evolution equation; or a mixed variable, for the equation that defines it.</param>
/// <param name="Dofs">Where it holds.</param>
/// <param name="Values">The values, or null.</param>
/// <param name="Derived">Gives the values from the state, or null. With neither, they are zero.</param>
internal sealed record DirichletRow(Slot Variable, Slot Row, int[] Dofs, FixedValues? Values = null, MixedSides? Derived = null);

/// <summary>Decides which equation each Dirichlet condition replaces.</summary>
/// <remarks>
/// A fixed field adds a reaction to the equations that define its mixed variables, and a fixed mixed variable adds one to its
/// field's evolution equation. An equation with a reaction is not needed. Where both are fixed, each condition takes its own row.
/// </remarks>
internal sealed class DirichletRows
{
    // A smaller mismatch does no harm, and the change that would remove it is lost in round-off.
    private const double NearlyMet = 1e-9;

    private readonly Discretization problem;
    private readonly List<DirichletRow> rows = [];
    private readonly HashSet<int>[] replaced;

    /// <param name="problem">The problem.</param>
    /// <param name="balances">The nodes at which a mixed variable follows from the evolution equation of a fixed field.</param>
    public DirichletRows(Discretization problem, IReadOnlyList<Balance> balances)
    {
        this.problem = problem;
        foreach (Balance balance in balances)
        {
            Add(new DirichletRow(new Slot(Role.Field, balance.Field), balance.Mixed.Slot, balance.Dofs));
        }

        for (int index = 0; index < problem.FieldCount; index++)
        {
            var field = new Slot(Role.Field, index);
            int[] balanced = [.. balances.Where(balance => balance.Field == index).SelectMany(balance => balance.Dofs)];
            Add(new DirichletRow(field, field, [.. problem.Dofs.Dirichlet(index).Except(balanced)]));
            foreach (MixedSides mixed in problem.MixedSidesOf(index))
            {
                AddMixed(field, mixed, [.. balances.Where(balance => balance.Mixed == mixed).SelectMany(balance => balance.Dofs)]);
            }
        }

        replaced = [.. Enumerable.Range(0, problem.FieldCount).Select(ReplacedEvolution)];
    }

    public IReadOnlyList<DirichletRow> Rows => rows;

    /// <summary>
    /// Whether a state meets the mixed variables that are fixed without their fields, which tie it down at every instant.
    /// </summary>
    public bool AreMetBy(State state) => rows.Where(row => row.Row.Role == Role.Field && row.Variable.Role != Role.Field).All(row =>
    {
        var variation = new Variation(problem, (row.Variable.Role == Role.DeltaH ? problem.H : problem.S)!, state);
        DofVector gradient = variation.Gradient[row.Variable.Index], reaction = problem.Spaces.Of(row.Variable).NewVector();
        problem.InnerProducts[row.Variable.Index].At(state).Matrix.Multiply(variation.Mixed[row.Variable.Index], reaction);
        double allowed = NearlyMet * gradient.MaxNorm();
        return !reaction.Layout.OwnsAny(row.Dofs.Where(dof => !(Math.Abs(reaction[dof] - gradient[dof]) <= allowed)));
    });

    /// <summary>Whether a field's evolution equation holds at a node.</summary>
    public bool Evolves(int field, int dof) => !replaced[field].Contains(dof);

    /// <summary>The nodes at which it does not.</summary>
    public IEnumerable<int> Replaced(int field) => replaced[field];

    private void Add(DirichletRow row)
    {
        if (problem.Spaces.Of(row.Variable).Layout.OwnsAny(row.Dofs))
        {
            rows.Add(row);
        }
    }

    private void AddMixed(Slot field, MixedSides mixed, int[] balanced)
    {
        Add(new DirichletRow(mixed.Slot, mixed.Slot, mixed.DerivedDofs, Derived: mixed));
        Add(new DirichletRow(mixed.Slot, mixed.Slot, [.. mixed.ZeroDofs.Concat(mixed.FreeDofs).Except(balanced), .. mixed.AxisDofs]));
        ILookup<bool, int> withField = mixed.Given.Dofs.ToLookup(dof => problem.Dofs.IsDirichlet(field.Index, dof));
        Add(new DirichletRow(mixed.Slot, mixed.Slot, [.. withField[true]], mixed.Given));
        Add(new DirichletRow(mixed.Slot, field, [.. withField[false]], mixed.Given));
    }

    private HashSet<int> ReplacedEvolution(int field)
    {
        var dofs = new HashSet<int>();
        foreach (int dof in rows.Where(row => row.Row.Matches(new Slot(Role.Field, field))).SelectMany(row => row.Dofs))
        {
            if (!dofs.Add(dof) && problem.Dofs.SpaceOf(field).Layout.Owns(dof))
            {
                string name = problem.Model.Fields[field].Name;
                throw new SetupException(
                    SetupSubject.Boundary,
                    "deltaS_" + name,
                    $"deltaH_{name} and deltaS_{name} are both fixed at {problem.Dofs.SpaceOf(field).Describe(dof)}, which is a condition "
                    + $"too many. Remove one of them, or fix '{name}' there too.");
            }
        }

        return dofs;
    }
}
