namespace Metriplex.Spaces;

/// <summary>Polynomials in each cell by itself, given by their values at nodes; or one constant for the whole mesh.</summary>
internal sealed class CellwiseSpace : IFunctionSpace
{
    private readonly IFunctionSpace continuous;
    private readonly bool isShared;

    private CellwiseSpace(IFunctionSpace continuous, int degree, bool isShared)
    {
        (this.continuous, this.isShared, Element) = (continuous, isShared, new InteriorElement(continuous.Mesh.Dimension, degree));
        int places = checked(Mesh.CellCount * Element.DofCount);
        (DofCount, CellDofs) = isShared ? (1, new int[places]) : (places, [.. Enumerable.Range(0, places)]);
    }

    public Mesh Mesh => continuous.Mesh;

    /// <summary>Whether it is the one constant.</summary>
    public bool IsShared => isShared;

    public IFiniteElement Element { get; }

    public int DofCount { get; }

    public int[] CellDofs { get; }

    public int[] ComponentOf => field ??= [.. Enumerable.Range(0, DofCount).Select(dof =>
        isShared ? 0 : continuous.ComponentOf[continuous.CellDofs[dof / Element.DofCount * continuous.Element.DofCount]])];

    public int ComponentCount => isShared ? 1 : continuous.ComponentCount;

    /// <param name="continuous">Any continuous space on the mesh, which tells how its cells are connected.</param>
    /// <param name="degree">From 0.</param>
    public static CellwiseSpace Discontinuous(IFunctionSpace continuous, int degree) => new(continuous, degree, isShared: false);

    public static CellwiseSpace Constants(IFunctionSpace continuous) => new(continuous, 0, isShared: true);

    public Point Position(int dof) => Mesh.PointIn(dof / Element.DofCount, Element.Node(dof % Element.DofCount));

    public CellTransformation? Transformation(int cell) => null;

    public void SetToOne(Span<double> values) => values.Fill(1);

    /// <summary>A Lagrange element, or a constant, whose nodes all belong to the cell and none to its sides.</summary>
    private sealed class InteriorElement(int dimension, int degree) : IFiniteElement
    {
        private readonly LagrangeElement? nodal = degree > 0 ? new(dimension, degree) : null;

        public int Degree => degree;

        public int DofCount => nodal?.NodeCount ?? 1;

        public int Components => 1;

        public ElementMapping Mapping => ElementMapping.Identity;

        public DualBasis Dual => field ??= nodal?.Dual ?? new(Node(0), [1]);

        public int Support(int dof) => (2 << dimension) - 1;

        public double[] Node(int dof) => nodal?.Node(dof) ?? [.. Enumerable.Repeat(1.0 / (dimension + 1), dimension + 1)];

        public void Evaluate(ReadOnlySpan<double> barycentric, Span<double> values) =>
            Tabulate(barycentric).AsSpan(0, DofCount).CopyTo(values);

        public double[] Tabulate(ReadOnlySpan<double> barycentric) => nodal?.Tabulate(barycentric) ?? [1, .. new double[dimension]];
    }
}
