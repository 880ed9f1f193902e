using Metriplex.Assemblers;
using Metriplex.Kernels;

namespace Metriplex.Problems;

/// <summary>A weighted function in a sum.</summary>
internal sealed record WeightedSlot(Slot Slot, double Weight);

/// <summary>The gradient of H, S or a Casimir on a mesh.</summary>
internal sealed class DiscreteGradient
{
    /// <summary>That of a Casimir, whose mixed variables have no boundary conditions.</summary>
    public DiscreteGradient(Discretization problem, GradientKernels kernels, int quantity)
    {
        (Quantity, Degree, MovesInTime) = (quantity, kernels.Degree, problem.MovesInTime(quantity));
        Form = problem.Discretize(kernels.Gradient);
        Adjoints = [.. kernels.Adjoints.Select((parts, index) => parts is null ? null : problem.Discretize(parts, index))];
    }

    public DiscreteGradient(Discretization problem, GradientKernels kernels, Role role, BoundaryData boundaries)
        : this(problem, kernels, problem.Model.IndexOfQuantity(role == Role.DeltaH ? "H" : "S"))
    {
        SideValueKernels[] values = kernels.SideValues.Length > 0
            ? kernels.SideValues
            : Array.ConvertAll(kernels.Pointwise, PointwiseSideValue.Adapt);
        Sides = [.. values.Select((value, field) => new MixedSides(problem, new Slot(role, field), value, boundaries))];

        // One that the user has fixed somewhere, or whose weight moves, is no longer a mere combination of other functions.
        bool StaysKnown(int field) => !Sides[field].Given.Exist && problem.InnerProducts[field].Constant is not null;
        Known = [.. kernels.Known.Select((known, field) => known is not null && StaysKnown(field) ? Weigh(known, problem) : null)];
        Missed = problem.Constraints?.MissedBy(Known) ?? [];
        Array.ForEach(IsProjected ? problem.Constraints!.Fields : [], field => Known[field] = null);
        Directions = IsProjected ? SideDirection.Of(problem, Sides) : [];
    }

    /// <summary>The functional's place among the recorded quantities.</summary>
    public int Quantity { get; }

    public int? Degree { get; }

    /// <summary>Whether time changes the functional while the fields stand still.</summary>
    public bool MovesInTime { get; }

    public DiscreteForm Form { get; }

    public DiscreteForm?[] Adjoints { get; }

    public WeightedSlot[]?[] Known { get; } = [];

    /// <summary>Whether the mixed variables need projecting onto the directions that the constraints allow.</summary>
    public bool IsProjected => Missed.Length > 0;

    /// <summary>The constraints that they would not meet otherwise.</summary>
    public DiscreteConstraint[] Missed { get; } = [];

    public SideDirection[] Directions { get; } = [];

    /// <summary>The boundary conditions of each field's mixed variable.</summary>
    public MixedSides[] Sides { get; } = [];

    public IEnumerable<Slot> Reads => Form.Reads.Concat(Adjoints.SelectMany(adjoint => adjoint?.Reads ?? []));

    private static WeightedSlot[] Weigh(Combination known, Discretization problem)
    {
        double[] weights = DofFormula.Constants(known.Weights, problem.Parameters);
        return [.. known.Terms.Select((slot, i) => new WeightedSlot(slot, weights[i]))];
    }
}
