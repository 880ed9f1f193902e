using Metriplex.Kernels;

namespace Metriplex.Problems;

/// <summary>The boundary conditions that the user has set.</summary>
/// <param name="Fixed">The fixed values of each field, then of each auxiliary field.</param>
/// <param name="Choices">Those of a mixed variable.</param>
internal sealed record BoundaryData(FixedValues[] Fixed, Func<Slot, MixedChoices> Choices);

/// <summary>The conditions that the user has chosen for a mixed variable.</summary>
/// <param name="ByDof">Its value at some degrees of freedom, or null where it is left free.</param>
/// <param name="Sides">All the values that were given, in turn.</param>
internal sealed record MixedChoices(IReadOnlyDictionary<int, SideValue?> ByDof, IReadOnlyList<SideValue> Sides);
