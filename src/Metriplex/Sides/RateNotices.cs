using Metriplex.Kernels;
using Metriplex.LinearAlgebra;
using Metriplex.Problems;

namespace Metriplex.Sides;

/// <summary>Finds moving fixed values that contradict each other, as a displacement that moves does a momentum fixed at 0.</summary>
internal sealed class RateNotices(Discretization problem, State state, Lazy<SideNames> names)
{
    // The rate of a fixed value is its difference over this share of the last step.
    private const double Glance = 1e-4;

    // Projections err by far less than this share of a field's greatest rate, on any mesh that resolves it.
    private const double Contradiction = 0.1;

    public IEnumerable<Notice> Find(double stepSize)
    {
        var rates = new Lazy<BlockVector>(() => new StateProbe(problem, state).Rates());
        for (int field = 0; field < problem.FieldCount; field++)
        {
            int[] decided = [.. problem.Fixed[field].Dofs.Where(dof => IsDecidedAt(field, dof))];
            DofLayout layout = problem.Dofs.SpaceOf(field).Layout;
            if (layout.OwnsAny(decided) && Contradicted(field, decided, rates.Value.Blocks[field], stepSize) is var dofs
                && layout.OwnsAny(dofs))
            {
                string name = problem.Model.Fields[field].Name;
                yield return Notice.Warning(
                    $"The fixed value of '{name}' on {names.Value.Describe(new Slot(Role.Field, field), dofs)} does not change at the "
                    + $"rate that the equation of '{name}' gives it from the other fixed values, so the result is wrong near there. "
                    + "Make them agree: a momentum is the rate of its displacement, times the mass.");
            }
        }
    }

    /// <summary>Whether a field's equation at a node is a formula of fixed values, some of which move.</summary>
    private bool IsDecidedAt(int field, int dof)
    {
        Coupling[] terms = [.. problem.Structure.Couplings.Where(coupling => coupling.Row == field).Select(coupling => coupling.Terms)];
        bool Holds(int[] dofs) => Array.BinarySearch(dofs, dof) >= 0;
        bool IsKnown(Coupling term) => term.Order == 0 && Holds(problem.SidesOf(term.Mixed).DerivedDofs);
        return !problem.Structure.HasFlux(field) && !problem.Kernels.Equations[field].HasBoundaryTerms && Array.TrueForAll(terms, IsKnown)
            && terms.Select(term => term.Mixed.Index).Append(field).Any(index => Holds(problem.Fixed[index].MovingDofs));
    }

    private int[] Contradicted(int field, int[] dofs, DofVector load, double stepSize)
    {
        DofVector rate = problem.Dofs.SpaceOf(field).NewVector();
        problem.InnerProducts[field].At(state).Solve(load, rate, []);
        FixedValues given = problem.Fixed[field];
        double now = state.Time, largest = rate.MaxNorm();
        double Change(int dof, double span) => (given.At(dof, now) - given.At(dof, now - span)) / span;

        // Where the motion turns, all rates are small, and the step's own error would show.
        return [.. dofs.Where(dof => Math.Abs(Change(dof, Glance * stepSize) - rate[dof])
            > Contradiction * Math.Max(largest, Math.Abs(Change(dof, stepSize))))];
    }
}
