using Metriplex.Kernels;
using Metriplex.LinearAlgebra;
using Metriplex.Spaces;

namespace Metriplex.Assemblers;

/// <summary>The space of each unknown of a model, all on one mesh. Unknowns that share a space share its tables and matrices.</summary>
internal sealed class MixedSpace
{
    public MixedSpace(ComputeContext context, IReadOnlyList<IFunctionSpace> fields, IReadOnlyList<IFunctionSpace> auxiliaries)
    {
        Context = context;
        Distinct = [.. fields.Concat(auxiliaries).Distinct().Select((space, index) =>
            new DiscreteSpace(space, new DofLayout(context, space.DofCount), index))];
        DiscreteSpace Find(IFunctionSpace functions) => Distinct.First(space => space.Functions == functions);
        (Fields, Auxiliaries, Multipliers) = ([.. fields.Select(Find)], [.. auxiliaries.Select(Find)], []);
        Unknowns = [.. Fields, .. Auxiliaries];
    }

    /// <summary>The spaces that a model's kernels name, beside that of plain scalars.</summary>
    public MixedSpace(ComputeContext context, LagrangeSpace plain, SystemKernels kernels, int fields)
    {
        Context = context;
        DiscreteSpace Hold(IFunctionSpace space, int index, SpaceKernels? kind) =>
            new(space, new DofLayout(context, space.DofCount, DofOwners.Of(space)), index, kind);
        try
        {
            Distinct = [Hold(plain, 0, null), .. kernels.Spaces.Select((kind, index) => Hold(Create(plain, kind), index + 1, kind))];
        }
        catch (ArgumentException unfit)
        {
            throw new SetupException(SetupSubject.Mesh, "cells", unfit.Message);
        }

        int unknowns = fields + kernels.Auxiliaries.Length;
        DiscreteSpace[] all = [.. Enumerable.Range(0, unknowns + kernels.Constraints.Length)
            .Select(unknown => Distinct[kernels.UnknownSpaces.ElementAtOrDefault(unknown)])];
        (Fields, Auxiliaries, Unknowns, Multipliers) = (all[..fields], all[fields..unknowns], all[..unknowns], all[unknowns..]);
    }

    public ComputeContext Context { get; }

    public DiscreteSpace[] Distinct { get; }

    public DiscreteSpace[] Fields { get; }

    public DiscreteSpace[] Auxiliaries { get; }

    /// <summary>The spaces of the fields, then of the auxiliary fields.</summary>
    public DiscreteSpace[] Unknowns { get; }

    public DiscreteSpace[] Multipliers { get; }

    public Mesh Mesh => Distinct[0].Functions.Mesh;

    /// <summary>The highest degree of any element.</summary>
    public int Degree => Distinct.Max(space => space.Element.Degree);

    /// <summary>The unknown whose space a function lies in. Mixed variables and adjoints share the spaces of their fields.</summary>
    public int UnknownOf(Slot slot) => slot.Role is Role.Auxiliary or Role.Adjoint ? Fields.Length + slot.Index : slot.Index;

    public DiscreteSpace Of(Slot slot) => slot.Role == Role.Multiplier ? Multipliers[slot.Index] : Unknowns[UnknownOf(slot)];

    /// <summary>A vector of zeros with a block for each of some spaces.</summary>
    public BlockVector NewVector(IEnumerable<DiscreteSpace> blocks) => new(Context, [.. blocks.Select(space => space.Layout)]);

    public static IFunctionSpace Create(LagrangeSpace plain, SpaceKernels kind)
    {
        IFunctionSpace scalar = kind.Family switch
        {
            SpaceFamily.Hcurl => new CompatibleSpace(plain.Mesh, ElementMapping.Covariant, kind.Degree),
            SpaceFamily.Hdiv => new CompatibleSpace(plain.Mesh, ElementMapping.Contravariant, kind.Degree),
            SpaceFamily.Discontinuous => CellwiseSpace.Discontinuous(plain, kind.Degree),
            SpaceFamily.Constant => CellwiseSpace.Constants(plain),
            _ => kind.Degree == plain.Degree ? plain : new LagrangeSpace(plain.Mesh, kind.Degree),
        };
        bool hasCopies = scalar is not CompatibleSpace && (kind.IsVector || kind.Components > 1);
        return hasCopies ? new VectorSpace(scalar, kind.Components, kind.IsVector) : scalar;
    }
}
