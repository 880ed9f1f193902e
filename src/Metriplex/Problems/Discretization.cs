using Metriplex.Assemblers;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;
using Metriplex.Meshes;
using Metriplex.Solvers;

namespace Metriplex.Problems;

/// <summary>A model on its spaces with its Dirichlet conditions: all that stays the same while time passes.</summary>
internal sealed class Discretization
{
    public Discretization(
        ModelDefinition model, SystemKernels kernels, Assembler assembler, BoundaryData boundaries, SolverLog log,
        PreconditionerKind preconditioner = PreconditionerKind.Auto)
    {
        (Model, Kernels, Assembler, Log, Preconditioner) = (model, kernels, assembler, log, preconditioner);
        Fixed = boundaries.Fixed;
        Dofs = new DofHandler(Spaces, Array.ConvertAll(Fixed, values => values.Dofs));
        Structure = new EquationStructure(kernels, Strengths());
        Coefficients = new CoefficientUses(model, kernels, assembler);
        BoundaryFacets = Array.ConvertAll(Mesh.Boundaries[Boundaries.All], facet => (facet.Cell, facet.OppositeVertex));
        OwnedFacets = Array.FindAll(BoundaryFacets, facet => Mesh.Owns(facet.Cell));
        HasBoundary = Ranks.Any(OwnedFacets.Length > 0);
        foreach (AuxiliaryKernels auxiliary in kernels.Auxiliaries)
        {
            Auxiliaries.Add(new AuxiliaryProblem(this, auxiliary, Auxiliaries.Count));
        }

        InnerProducts =
            [.. Enumerable.Range(0, FieldCount).Select(field => new InnerProduct(this, field, kernels.Weights.ElementAtOrDefault(field)))];
        Constraints = kernels.Constraints.Length > 0 ? new ConstraintSet(this) : null;
        H = kernels.H is null ? null : new DiscreteGradient(this, kernels.H, Role.DeltaH, boundaries);
        S = kernels.S is null ? null : new DiscreteGradient(this, kernels.S, Role.DeltaS, boundaries);
        J = Discretize(kernels.J);
        G = Discretize(kernels.G);
        Source = new DiscreteForm(kernels.Source, Spaces.Fields, Assembler, loadsReadTime: true);
    }

    public ModelDefinition Model { get; }

    public SystemKernels Kernels { get; }

    public Assembler Assembler { get; }

    public DofHandler Dofs { get; }

    /// <summary>The fixed values of each field, then of each auxiliary field.</summary>
    public FixedValues[] Fixed { get; }

    public CoefficientUses Coefficients { get; }

    public InnerProduct[] InnerProducts { get; }

    public SolverLog Log { get; }

    /// <summary>The user's choice, which also guides the solvers of auxiliary problems.</summary>
    public PreconditionerKind Preconditioner { get; }

    public EquationStructure Structure { get; }

    /// <summary>The facets that belong to just one cell after periodic merging, each with the corner that it lacks.</summary>
    public (int Cell, int Corner)[] BoundaryFacets { get; }

    /// <summary>Those of them that this rank owns.</summary>
    public (int Cell, int Corner)[] OwnedFacets { get; }

    /// <summary>Whether any rank has one.</summary>
    public bool HasBoundary { get; }

    public List<AuxiliaryProblem> Auxiliaries { get; } = [];

    public ConstraintSet? Constraints { get; }

    public DiscreteGradient? H { get; }

    public DiscreteGradient? S { get; }

    public DiscreteForm J { get; }

    public DiscreteForm G { get; }

    public DiscreteForm Source { get; }

    public MixedSpace Spaces => Assembler.Spaces;

    public Mesh Mesh => Spaces.Mesh;

    public Ranks Ranks => Spaces.Context.Ranks;

    public double[] Parameters => Assembler.Parameters;

    public int FieldCount => Model.Fields.Count;

    /// <summary>The measure of the mesh.</summary>
    public double Volume => Dofs.SpaceOf(0).IsPlain
        ? Mass(0).Volume
        : Ranks.Sum(Enumerable.Range(0, Mesh.CellCount).Where(Mesh.Owns).Sum(Assembler.Cells.MeasureOf));

    public ProblemSize Size
    {
        get
        {
            int nodes = Spaces.Fields.Max(space => space.DofCount), degree = Spaces.Degree;

            // Unrolled, a ring is a band of twice the width.
            bool isRing = nodes == Mesh.CellCount * degree;
            return new ProblemSize(nodes, Mesh.Dimension, degree, !Mesh.IsChain ? 0 : isRing ? 2 * degree : degree);
        }
    }

    /// <summary>Whether a coefficient, a weight or a fixed value changes with time.</summary>
    public bool HasKnownFunctionsOfTime => Model.Coefficients.Any(coefficient => Assembler.Coefficient(coefficient.Index).ReadsTime)
        || Array.Exists(InnerProducts, product => product.Form?.ReadsTime == true)
        || Array.Exists(Fixed, values => values.Moves) || Enumerable.Range(0, FieldCount).Any(HasMovingSide);

    public string AuxiliaryName(int index) => Fixed[FieldCount + index].Name;

    /// <summary>The mass matrix, with no weight, of a field, or of an auxiliary field counted after the fields.</summary>
    public MassMatrix Mass(int unknown) => Assembler.Mass(Dofs.SpaceOf(unknown));

    /// <summary>Whether time changes a form while the fields stand still.</summary>
    public bool MovesInTime(DiscreteForm form) =>
        form.ReadsTime || form.Reads.Any(slot => slot.Role == Role.Auxiliary && Auxiliaries[slot.Index].ReadsTime);

    /// <summary>Likewise for H, S or a Casimir.</summary>
    public bool MovesInTime(int quantity) => Structure.IsOn(Kernels.Laws.ElementAtOrDefault(quantity)?.ByTime);

    /// <summary>Whether a fixed value of a field, or of a mixed variable of it, may change with time.</summary>
    public bool HasMovingSide(int field) => Fixed[field].Moves || MixedSidesOf(field).Any(sides => sides.Given.Moves);

    public MixedSides SidesOf(Slot mixed) => (mixed.Role == Role.DeltaH ? H : S)!.Sides[mixed.Index];

    /// <summary>The boundary conditions of a field's mixed variables.</summary>
    public IEnumerable<MixedSides> MixedSidesOf(int field) =>
        new[] { H, S }.OfType<DiscreteGradient>().Select(gradient => gradient.Sides[field]);

    /// <summary>A form with a row for each field.</summary>
    public DiscreteForm Discretize(FormPart[] parts) => new(parts, Spaces.Fields, Assembler);

    /// <summary>A form with one row, that of an auxiliary field.</summary>
    public DiscreteForm Discretize(FormPart[] parts, int auxiliary) => new(parts, [Spaces.Auxiliaries[auxiliary]], Assembler);

    /// <summary>Zeros, with a block for each field.</summary>
    public BlockVector NewFieldVector() => Spaces.NewVector(Spaces.Fields);

    public State NewState() => new(Spaces, Model.QuantityNames.Count);

    /// <summary>What the strengths of terms are formulas of: the parameters, what is present at all, and what moves in time.</summary>
    private double[] Strengths()
    {
        DiscreteCoefficient[] coefficients = [.. Model.Coefficients.Select(coefficient => Assembler.Coefficient(coefficient.Index))];
        static double Flag(bool isSet) => isSet ? 1 : 0;
        bool Exists(int place) =>
            Assembler.Exists(new Measure(place < Model.BoundaryNames.Count ? MeasureKind.Facets : MeasureKind.Region, place));
        return
        [
            .. Parameters[..Model.ParameterNames.Count],
            .. coefficients.Select(coefficient => Flag(!coefficient.IsZero)),
            .. Enumerable.Range(0, Model.BoundaryNames.Count + Model.RegionNames.Count).Select(place => Flag(Exists(place))),
            .. coefficients.Select(coefficient => Flag(coefficient.ReadsTime)),
            .. Spaces.Auxiliaries.SelectMany(
                (space, index) => Enumerable.Repeat(Flag(Fixed[FieldCount + index].Moves), space.Element.Components)),
        ];
    }
}
