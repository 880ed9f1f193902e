using Metriplex.Assemblers;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;

namespace Metriplex.Problems;

/// <summary>The boundary conditions of one mixed variable: those that the user chose, and the defaults where its field is fixed.</summary>
internal sealed class MixedSides
{
    /// <param name="problem">The problem, with its Dirichlet conditions and the structure of its equations.</param>
    /// <param name="slot">The mixed variable.</param>
    /// <param name="value">Its value ∂s/∂u.</param>
    /// <param name="boundaries">The user's choices.</param>
    public MixedSides(Discretization problem, Slot slot, SideValueKernels value, BoundaryData boundaries)
    {
        (IReadOnlyDictionary<int, SideValue?> choices, IReadOnlyList<SideValue> given) = boundaries.Choices(slot);
        (Slot, Layout) = (slot, problem.Spaces.Of(slot).Layout);
        Name = $"{slot.Role switch { Role.DeltaH => "deltaH", _ => "deltaS" }}_{problem.Model.Fields[slot.Index].Name}";
        AxisDofs = problem.Fixed[slot.Index].AxisDofs;
        int[] dirichlet = problem.Dofs.Dirichlet(slot);
        bool isDifferentiated = problem.Structure.Differentiates(slot), holdsDivergence = problem.Structure.HoldsDivergence(slot);
        Given = new FixedValues(
            Name, problem.Spaces.Of(slot), choices.Count == 0 ? [] : GivenDofs(problem.Spaces.Of(slot), choices), given);
        FreeDofs = isDifferentiated && choices.Values.Contains(null) ? FindFree(problem, choices) : [];
        Refuse(problem, isDifferentiated, holdsDivergence);

        // With nothing to differentiate it, it only has to leave its field at rest, which ∂s/∂u would not do.
        int[] others = dirichlet.Length == 0 ? [] : [.. dirichlet.Except(Given.Dofs).Except(FreeDofs).Except(AxisDofs)];
        (ZeroDofs, DerivedDofs) = holdsDivergence && !isDifferentiated ? (others, []) : (Array.Empty<int>(), others);
        ISideSampler Own(FormPart part) => Sample(problem, part, value.ReadsDerivatives);
        IsDerivedAnywhere = Layout.OwnsAny(DerivedDofs);
        Sampler = IsDerivedAnywhere && value.Value is not null ? Own(value.Value) : null;
        Weighted = Sampler is not null && value.Weighted is [var load, var weight] ? (Own(load), Own(weight)) : null;
    }

    public Slot Slot { get; }

    public DofLayout Layout { get; }

    /// <summary>Its key in a case, such as deltaS_c.</summary>
    public string Name { get; }

    /// <summary>Where the user fixed it.</summary>
    public FixedValues Given { get; }

    /// <summary>Where its field is fixed, and it takes whatever value lets nothing through.</summary>
    public int[] FreeDofs { get; }

    /// <summary>Where its field is fixed, and it takes the value ∂s/∂u.</summary>
    public int[] DerivedDofs { get; }

    /// <summary>Whether any rank has such a place.</summary>
    public bool IsDerivedAnywhere { get; }

    /// <summary>Where its field is fixed, and the PDE asks for no condition on it.</summary>
    public int[] ZeroDofs { get; }

    /// <summary>Where it is zero by symmetry, as its field is.</summary>
    public int[] AxisDofs { get; }

    /// <summary>Evaluates ∂s/∂u at <see cref="DerivedDofs"/>; null if that is zero.</summary>
    public ISideSampler? Sampler { get; }

    /// <summary>The two sides of W b = ∂s/∂u at <see cref="DerivedDofs"/>, if the weight W may change.</summary>
    public (ISideSampler Load, ISideSampler Weight)? Weighted { get; }

    /// <summary>Prepares to evaluate a formula at <see cref="DerivedDofs"/>.</summary>
    public ISideSampler Sample(Discretization problem, FormPart part, bool differsByCell) => part.IsUnweighted
        ? new CellSampler(problem.Assembler, part, DerivedDofs)
        : new NodeSampler(problem.Assembler, problem.Spaces.Of(Slot), part, differsByCell, DerivedDofs);

    /// <summary>Adds its values on the sides to a vector, and says where it has one.</summary>
    public int[] AddValues(Func<Slot, DofVector> functions, double time, DofVector target)
    {
        Sampler?.Add([.. Sampler.Part.Inputs.Select(slot => new[] { new WeightedVector(functions(slot), 1) })], time, 1, target);
        Array.ForEach(Given.Dofs, dof => target[dof] += Given.At(dof, time));
        return [.. Given.Dofs, .. DerivedDofs, .. ZeroDofs, .. AxisDofs];
    }

    private static Dictionary<int, FixedDof> GivenDofs(DiscreteSpace space, IReadOnlyDictionary<int, SideValue?> choices) => choices
        .Where(choice => choice.Value is not null)
        .ToDictionary(choice => choice.Key, choice => FixedDof.AtNode(choice.Value!, space, choice.Key));

    /// <summary>Where a free side meets a fixed one with no choice of its own, the corner takes the fixed side's default.</summary>
    private int[] FindFree(Discretization problem, IReadOnlyDictionary<int, SideValue?> choices)
    {
        IEnumerable<int> defaulted = problem.BoundaryFacets
            .Where(facet => problem.Dofs.IsDirichletOn(Slot.Index, facet.Cell, facet.Corner))
            .Select(facet => problem.Spaces.Of(Slot).FacetDofs(facet.Cell, facet.Corner))
            .Where(dofs => !dofs.All(choices.ContainsKey))
            .SelectMany(dofs => dofs);
        return [.. problem.Dofs.Dirichlet(Slot)
            .Where(dof => choices.TryGetValue(dof, out SideValue? choice) && choice is null).Except(defaulted)];
    }

    private void Refuse(Discretization problem, bool isDifferentiated, bool holdsDivergence)
    {
        string field = problem.Model.Fields[Slot.Index].Name, functional = Slot.Role == Role.DeltaH ? "H" : "S";
        if (!isDifferentiated && !Given.Dofs.Where(Layout.Owns).All(problem.Fixed[Slot.Index].Holds))
        {
            throw new SetupException(
                SetupSubject.Boundary,
                Name,
                $"With these parameters neither J nor G takes a derivative of {Name}, so the PDE has no boundary condition for it. "
                + $"Remove it, or fix '{field}' instead.");
        }

        if (!holdsDivergence && FreeDofs.Any(Layout.Owns))
        {
            throw new SetupException(
                SetupSubject.Boundary,
                Name,
                $"{Name} cannot be free where '{field}' is fixed: {functional} holds no derivative of '{field}', so the one decides "
                + $"the other. For a side that lets nothing through, leave '{field}' free.");
        }
    }
}
