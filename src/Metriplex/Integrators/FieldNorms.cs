using Metriplex.LinearAlgebra;
using Metriplex.Problems;

namespace Metriplex.Integrators;

/// <summary>Root mean squares over the domain, of values in the space of a field.</summary>
internal sealed class FieldNorms(Discretization problem)
{
    private readonly double rootOfVolume = Math.Sqrt(problem.Volume);
    private readonly DofVector[] temporaries = Array.ConvertAll(problem.Spaces.Distinct, space => space.NewVector());

    /// <summary>Room for values that are to be measured, which that overwrites.</summary>
    public DofVector Temporary(int field) => temporaries[problem.Dofs.SpaceOf(field).Index];

    public double Of(int field, DofVector values) => problem.Mass(field).Norm(values, Temporary(field)) / rootOfVolume;
}
