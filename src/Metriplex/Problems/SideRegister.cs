using Metriplex.Assemblers;
using Metriplex.Spaces;

namespace Metriplex.Problems;

/// <summary>The sides on which the fields and auxiliary fields of a state are fixed. It keeps their values in that state.</summary>
internal sealed class SideRegister
{
    private readonly MixedSpace spaces;
    private readonly State state;
    private readonly string[] names;
    private readonly List<SideValue>[] sides;
    private readonly Dictionary<int, FixedDof>[] dofs;

    public SideRegister(MixedSpace spaces, State state, string[] names)
    {
        (this.spaces, this.state, this.names) = (spaces, state, names);
        sides = Array.ConvertAll(spaces.Unknowns, _ => new List<SideValue>());
        dofs = Array.ConvertAll(spaces.Unknowns, _ => new Dictionary<int, FixedDof>());

        // The axis of a wedge holds vectors before any side does.
        foreach (VectorSpace vectors in spaces.Unknowns.Distinct().Select(space => space.Functions).OfType<VectorSpace>())
        {
            if (vectors.Images?.Forbidden.Count > 0)
            {
                Adopt(vectors, new VectorSides(vectors, [.. Sharing(vectors).Select(unknown => sides[unknown])]));
            }
        }
    }

    public FixedValues[] Values =>
        [.. dofs.Select((own, unknown) => new FixedValues(names[unknown], spaces.Unknowns[unknown], own, sides[unknown]))];

    public int[] DofsOf(int unknown) => [.. dofs[unknown].Keys];

    public int[] AxisDofsOf(int unknown) => [.. dofs[unknown].Where(dof => dof.Value.Side == SideValue.Axis).Select(dof => dof.Key)];

    /// <summary>Adds a side, unless that fails.</summary>
    /// <param name="unknown">The field, or the auxiliary problem counted after the fields.</param>
    /// <param name="side">The side.</param>
    /// <param name="onNonzero">Is called, and may refuse, if the side's values are not all zero.</param>
    public void Add(int unknown, SideValue side, Action onNonzero)
    {
        DiscreteSpace space = spaces.Unknowns[unknown];
        var vectors = space.Functions as VectorSpace;
        int[] sharing = vectors?.IsVector == true ? Sharing(vectors) : [];
        VectorSides? resolved = sharing.Length == 0 ? null
            : new(vectors!, [.. sharing.Select(other => other == unknown ? [.. sides[other], side] : sides[other])]);
        Dictionary<int, FixedDof> own = resolved?.DofsOf(Array.IndexOf(sharing, unknown)) ?? FixedDofs.Of(space, [.. sides[unknown], side]);
        double[] values = [.. own.Select(entry => entry.Value.Sample(names[unknown], space, entry.Key, state.Time))];
        if (side.ReadsTime || space.Layout.Ranks.Any(Array.Exists(values, value => value != 0)))
        {
            onNonzero();
        }

        sides[unknown].Add(side);
        dofs[unknown] = own;
        if (resolved is not null)
        {
            Adopt(vectors!, resolved);
        }

        Impose(unknown, state.Blocks[unknown].Span);
    }

    /// <summary>Writes an unknown's fixed values at the state's time to a vector of its space.</summary>
    public void Impose(int unknown, Span<double> values, bool keepsMovingValues = false)
    {
        foreach ((int dof, FixedDof value) in dofs[unknown])
        {
            if (!(keepsMovingValues && value.Moves))
            {
                values[dof] = value.Sample(names[unknown], spaces.Unknowns[unknown], dof, state.Time);
            }
        }
    }

    private int[] Sharing(VectorSpace vectors) =>
        [.. Enumerable.Range(0, sides.Length).Where(other => spaces.Unknowns[other].Functions == vectors)];

    /// <summary>Gives a space new frames, and rewrites its unknowns in them.</summary>
    private void Adopt(VectorSpace vectors, VectorSides resolved)
    {
        int[] sharing = Sharing(vectors);
        Array.ForEach(sharing, unknown => vectors.ToCartesian(state.Blocks[unknown].Span));
        vectors.Frames = resolved.Frames;
        foreach ((int place, int unknown) in sharing.Index())
        {
            vectors.FromCartesian(state.Blocks[unknown].Span);
            dofs[unknown] = resolved.DofsOf(place);
            Impose(unknown, state.Blocks[unknown].Span);
        }
    }
}
