using Metriplex.Kernels;
using Metriplex.Problems;
using Metriplex.Spaces;

namespace Metriplex.Sides;

/// <summary>Tells the user of conditions on fixed sides that the run chose by itself, or that cost accuracy.</summary>
internal sealed class SideNotices(Discretization problem, Lazy<SideNames> names)
{
    private EquationStructure Structure => problem.Structure;

    public IEnumerable<Notice> Of(Balances balances, bool losesOrderAtConstraints) => Enumerable.Range(0, problem.FieldCount)
        .SelectMany(problem.MixedSidesOf)
        .SelectMany(mixed => new[] { SecondCondition(mixed), Overruled(mixed), losesOrderAtConstraints ? LosesOrder(mixed) : null })
        .Concat(Enumerable.Range(0, problem.FieldCount).SelectMany(problem.MixedSidesOf).Select(ProjectedAtWall))
        .Concat(balances.Missing.Select(FreeCompanion))
        .Concat(balances.OutOfReach.Select(NeedsOtherScheme))
        .Concat(balances.NotZero.Select(side => ShownAsZero(side.Mixed, side.Dofs)))
        .OfType<Notice>();

    private static string Functional(MixedSides mixed) => mixed.Slot.Role == Role.DeltaH ? "H" : "S";

    private string Field(int index) => problem.Model.Fields[index].Name;

    private Notice? SecondCondition(MixedSides mixed)
    {
        string field = Field(mixed.Slot.Index);
        return !mixed.IsDerivedAnywhere || !Structure.HoldsDivergence(mixed.Slot) ? null : Notice.Note(
            $"The PDE needs a second condition on {names.Value.Describe(mixed.Slot, mixed.DerivedDofs)}, where '{field}' is fixed. "
            + $"The run takes the divergence in δ{Functional(mixed)}/δ{field} to vanish there, as Δ{field} = 0 does for a square of "
            + $"the gradient. " + (problem.Dofs.SpaceOf(mixed.Slot.Index).IsPlain
                ? $"To choose, give {mixed.Name} a value on that side, or set {mixed.Name} = \"free\" to let nothing through."
                : "To choose another, declare its components as scalar fields."));
    }

    /// <summary>Where the density holds no derivative, the field and its mixed variable are one condition, and the latter wins.</summary>
    private Notice? Overruled(MixedSides mixed)
    {
        int[] both = [.. mixed.Given.Dofs.Intersect(problem.Dofs.Dirichlet(mixed.Slot.Index))];
        string field = Field(mixed.Slot.Index);
        return !mixed.Layout.OwnsAny(both) || Structure.HoldsDivergence(mixed.Slot) || !Structure.Differentiates(mixed.Slot)
            ? null
            : Notice.Note(
            $"Both '{field}' and {mixed.Name} are fixed on {names.Value.Describe(mixed.Slot, both)}, but the PDE takes one "
            + $"condition there, since {Functional(mixed)} holds no derivative of '{field}'. Unless they agree, the solution follows "
            + $"{mixed.Name}. Keep one of them.");
    }

    /// <summary>A mixed variable that is fixed alone constrains the state. Gauss points meet it within a step, not at its end.</summary>
    private Notice? LosesOrder(MixedSides mixed)
    {
        int[] alone = [.. mixed.Given.Dofs.Except(problem.Dofs.Dirichlet(mixed.Slot.Index))];
        bool isLinear = (mixed.Slot.Role == Role.DeltaH ? problem.H : problem.S) is { Degree: <= 2, MovesInTime: false }
            && problem.InnerProducts[mixed.Slot.Index].Constant is not null;
        return !mixed.Layout.OwnsAny(alone) || isLinear ? null : Notice.Note(
            $"{mixed.Name} is fixed without '{Field(mixed.Slot.Index)}' on {names.Value.Describe(mixed.Slot, alone)}. Near there, this "
            + "scheme loses two orders in time. The radau scheme keeps its order.");
    }

    /// <summary>A projection that cannot change a side's values makes them jump. That of a divergence leaves a normal part alone.</summary>
    private Notice? ProjectedAtWall(MixedSides mixed)
    {
        int index = mixed.Slot.Index;
        DiscreteGradient functional = (mixed.Slot.Role == Role.DeltaH ? problem.H : problem.S)!;
        bool Jumps(DiscreteConstraint held) => held.Fields.Contains(index)
            && !Array.Exists(functional.Directions, direction => direction.Constraint == held && direction.Sides == mixed);
        if (!Structure.Differentiates(mixed.Slot) || Array.Find(functional.Missed, Jumps) is not { } constraint)
        {
            return null;
        }

        IFunctionSpace space = problem.Dofs.SpaceOf(index).Functions;
        int components = (space as VectorSpace)?.Components ?? 1;
        int[] clamped = space is CompatibleSpace ? []
            : [.. mixed.DerivedDofs.GroupBy(dof => dof / components).Where(node => node.Count() == components).SelectMany(node => node)];
        return !mixed.Layout.OwnsAny(clamped) ? null : Notice.Warning(
            $"{mixed.Name} is projected onto the constraint '{constraint.Name}' before J or G differentiates it. On "
            + $"{names.Value.Describe(mixed.Slot, clamped)}, the condition then holds for that projection, and '{Field(index)}' may "
            + $"have a layer that no finer mesh removes. Write the derivatives in {Functional(mixed)} or in the source.");
    }

    private Notice? ShownAsZero(MixedSides mixed, int[] dofs) =>
        !problem.Kernels.DerivedParts.Any(part => Array.Exists(part.Inputs, mixed.Slot.Matches)) ? null : Notice.Warning(
            $"An output or a monitor reads {mixed.Name}, which the PDE gives no value on {names.Value.Describe(mixed.Slot, dofs)}. It is "
            + $"taken as 0 there, so it is wrong within a few cells of there. Give {mixed.Name} its value on that side, if you know it.");

    private Notice FreeCompanion(Imbalance missing)
    {
        string field = Field(missing.Mixed.Slot.Index), free = Field(missing.FreeField);
        string lack = $"'{field}' is fixed on {names.Value.Describe(missing.Mixed.Slot, missing.Dofs)}, but '{free}' is not, so the "
            + $"equation of '{free}' lacks the reaction of that side";
        return missing.Mixed.Layout.OwnsAny(problem.Fixed[missing.Mixed.Slot.Index].MovingDofs.Intersect(missing.Dofs))
            ? Notice.Warning($"{lack}. Since that side moves, the result may be far off. Fix '{free}' there too, to match the motion.")
            : Notice.Note(
                $"{lack}, and the result may lose accuracy. Fix '{free}' there too; a momentum beside a fixed displacement is 0.");
    }

    private Notice NeedsOtherScheme(Balance balance) => Notice.Note(
        $"Where J or G depends on the state, the avf scheme takes {balance.Mixed.Name} to be 0 on "
        + $"{names.Value.Describe(balance.Mixed.Slot, balance.Dofs)}, and the result may lose accuracy. Use discrete-gradient.");
}
