using Metriplex.Assemblers;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;

namespace Metriplex.Problems;

/// <summary>The fields at one time, with the auxiliary fields and the quantities that follow from them.</summary>
internal sealed class State
{
    private readonly BlockVector values;

    public State(MixedSpace spaces, int quantities)
    {
        values = spaces.NewVector(spaces.Unknowns);
        FieldValues = values.Head(spaces.Fields.Length);
        Fields = Blocks[..spaces.Fields.Length];
        Auxiliaries = Blocks[spaces.Fields.Length..];
        Quantities = new double[quantities];
    }

    public double Time { get; set; }

    /// <summary>The fields, then the auxiliary fields.</summary>
    public DofVector[] Blocks => values.Blocks;

    public DofVector[] Fields { get; }

    public DofVector[] Auxiliaries { get; }

    public double[] Quantities { get; }

    /// <summary>The fields one after another.</summary>
    public DofVector FieldValues { get; }

    public DofVector Find(Slot slot) => (slot.Role == Role.Field ? Fields : Auxiliaries)[slot.Index];

    public void UpdateGhosts() => values.UpdateGhosts();

    public void CopyFrom(State other)
    {
        Time = other.Time;
        values.CopyFrom(other.values);
        other.Quantities.CopyTo(Quantities, 0);
    }
}
