using Metriplex.Assemblers;

namespace Metriplex.Problems;

/// <summary>What the projection onto a constraint adds to a mixed variable where its field is fixed.</summary>
/// <remarks>Without it, the variable would jump between the side and the inside, and J or G would make a flux of that jump.</remarks>
internal sealed record SideDirection(DiscreteConstraint Constraint, MixedSides Sides, ISideSampler Sampler)
{
    public static SideDirection[] Of(Discretization problem, MixedSides[] sides) =>
    [
        .. from constraint in problem.Constraints!.All
           from direction in constraint.Directions.Index()
           let mixed = sides[direction.Index]
           where direction.Item is not null && mixed.IsDerivedAnywhere && problem.Structure.Differentiates(mixed.Slot)
               && problem.InnerProducts[direction.Index].Constant is not null
           select new SideDirection(constraint, mixed, mixed.Sample(problem, direction.Item, differsByCell: true)),
    ];

    /// <summary>Where a constraint's multiplier is zero in a projection. It is free where it changes a side's value.</summary>
    public static int[] Dirichlet(DiscreteConstraint constraint, SideDirection[] directions) =>
        [.. constraint.Dirichlet.Except(directions.Where(own => own.Constraint == constraint).SelectMany(own => own.Sides.DerivedDofs))];
}
