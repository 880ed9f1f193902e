using Metriplex.Meshes;
using static System.FormattableString;

namespace Metriplex.Spaces;

/// <summary>
/// The vector fields whose tangential parts (covariant, <c>hcurl</c>) or normal parts (contravariant, <c>hdiv</c>) are continuous.
/// Immutable, and safe to share between threads.
/// </summary>
/// <remarks>
/// A degree of freedom is a component of the field along a unit vector. They are numbered as the cells, in turn, first meet them.
/// Edges and faces are oriented by the order of their nodes, and a flux counts out of the first cell that has its facet.
/// None of that names a direction in space, so vectors turn with a seam. Checkpoints rely on it all, so it must never change.
/// </remarks>
internal sealed class CompatibleSpace : IFunctionSpace
{
    private readonly CompatibleElement element;
    private readonly Lazy<Pieces> pieces;

    /// <summary>For each degree of freedom, its first place in <see cref="CellDofs"/>.</summary>
    private readonly int[] firstEntry;

    /// <summary>The length or area that each moment is divided by. It is stored, since periodic images may differ a little.</summary>
    private readonly double[] sizes;

    /// <exception cref="ArgumentException">The degree or the mesh allows no such space, or it is too large for this machine.</exception>
    public CompatibleSpace(Mesh mesh, ElementMapping mapping, int degree)
    {
        Check(mesh, mapping, degree);
        Mesh = mesh;
        element = CompatibleElement.Of(mesh.Dimension, mapping, degree);
        double expected = element.Entities.Sum(entity => entity.Moments.Length * ShareOfCell(entity)) * mesh.CellCount;
        MemoryBudget.OfMachine.CheckMesh(new ProblemSize(expected, mesh.Dimension, degree));
        (CellDofs, firstEntry, sizes) = Number((int)expected);
        pieces = new(() => Pieces.Of(this));
    }

    public Mesh Mesh { get; }

    public IFiniteElement Element => element;

    public int DofCount => sizes.Length;

    /// <summary>A cell that spans a periodic wedge lists some twice.</summary>
    public int[] CellDofs { get; }

    public int[] ComponentOf => pieces.Value.OfDof;

    public int ComponentCount => pieces.Value.Count;

    public Point Position(int dof)
    {
        var (cell, local) = Math.DivRem(firstEntry[dof], element.DofCount);
        return Mesh.PointIn(cell, element.Node(local));
    }

    /// <summary>Diagonal, but for the pairs on the faces of Nédélec's tetrahedron of degree 2.</summary>
    public CellTransformation Transformation(int cell)
    {
        int first = cell * element.DofCount, toCount = 0, fromCount = 0;
        Span<MatrixEntry> toCell = stackalloc MatrixEntry[2 * element.DofCount], fromCell = stackalloc MatrixEntry[2 * element.DofCount];
        bool hasFluxes = element.Mapping == ElementMapping.Contravariant;
        int outward = hasFluxes && IsReversed(cell) ? -1 : 1;
        foreach (ElementEntity entity in element.Entities)
        {
            int offset = entity.FirstDof;
            ReadOnlySpan<int> dofs = CellDofs.AsSpan(first + offset);
            int sign = hasFluxes && firstEntry[dofs[0]] != first + offset ? -outward : outward;
            CellTransformation block = entity.AlignmentIn(Mesh.Cell(cell), Mesh.Merging).Transformation;
            foreach (var (row, column, value) in block.ToCell)
            {
                toCell[toCount++] = new(offset + row, offset + column, sign * value * sizes[dofs[column]]);
            }

            foreach (var (row, column, value) in block.FromCell)
            {
                fromCell[fromCount++] = new(offset + row, offset + column, sign * value / sizes[dofs[row]]);
            }
        }

        return new([.. toCell[..toCount]], [.. fromCell[..fromCount]]);
    }

    public void SetToOne(Span<double> values) => values.Fill(1);

    private static void Check(Mesh mesh, ElementMapping mapping, int degree)
    {
        if (degree is < 1 or > CompatibleElement.MaxDegree)
        {
            throw new ArgumentException(Invariant($"The degree must be 1, 2 or 3, but is {degree}."));
        }

        if (mesh.Dimension == 1)
        {
            string name = mapping == ElementMapping.Covariant ? "hcurl" : "hdiv";
            throw new ArgumentException($"An {name} field needs a mesh of triangles or tetrahedra, but this one has lines.");
        }

        if (mesh.Branches && mapping == ElementMapping.Contravariant)
        {
            throw new ArgumentException(
                "An hdiv field cannot lie on a surface that branches: where three or more triangles share an edge, "
                + "one flux does not say how much goes into each.");
        }
    }

    // A facet has two cells, and an edge of a tetrahedron about five.
    private double ShareOfCell(ElementEntity entity) => !entity.IsShared ? 1 : entity.Vertices.Length == Mesh.Dimension ? 0.5 : 7.0 / 36;

    private (int[] CellDofs, int[] FirstEntry, double[] Sizes) Number(int expected)
    {
        var tables = element.Entities.Where(entity => entity.IsShared).GroupBy(entity => entity.Vertices.Length).ToDictionary(
            alike => alike.Key,
            alike => (new SimplexTable(Mesh.Merging, alike.Key, (int)(alike.Sum(ShareOfCell) * Mesh.CellCount)), new List<int>()));
        int[] cellDofs = new int[Mesh.CellCount * element.DofCount];
        Span<int> key = stackalloc int[Mesh.Dimension];
        var entries = new List<int>(expected);
        var measures = new List<double>(expected);
        for (int cell = 0; cell < Mesh.CellCount; cell++)
        {
            ReadOnlySpan<int> vertices = Mesh.Cell(cell);
            foreach (ElementEntity entity in element.Entities)
            {
                int firstDof = entries.Count, corners = entity.Vertices.Length;
                if (entity.IsShared)
                {
                    for (int i = 0; i < corners; i++)
                    {
                        key[i] = vertices[entity.Vertices[i]];
                    }

                    var (table, firstDofs) = tables[corners];
                    int number = table.Add(key[..corners]);
                    if (number == firstDofs.Count)
                    {
                        firstDofs.Add(firstDof);
                    }

                    firstDof = firstDofs[number];
                }

                var (places, shared, _) = entity.AlignmentIn(vertices, Mesh.Merging);
                int first = (cell * element.DofCount) + entity.FirstDof;
                bool isNew = firstDof == entries.Count;
                for (int i = 0; i < places.Length; i++)
                {
                    cellDofs[first + i] = firstDof + places[i];
                    if (isNew)
                    {
                        int local = Array.IndexOf(places, i);
                        entries.Add(first + local);
                        measures.Add(shared[local].SizeIn(Mesh, cell));
                    }
                }
            }
        }

        return (cellDofs, [.. entries], [.. measures]);
    }

    // A negative determinant turns the outward flux of the reference cell inward. That of a surface is never negative.
    private bool IsReversed(int cell)
    {
        ReadOnlySpan<int> vertices = Mesh.Cell(cell);
        Point origin = Mesh.Vertex(vertices[0]), apex = Mesh.Dimension == 3 ? Mesh.Vertex(vertices[3]) : origin with { Z = 1 };
        return !Mesh.IsEmbedded && Simplex.SixVolumes(origin, Mesh.Vertex(vertices[1]), Mesh.Vertex(vertices[2]), apex) < 0;
    }
}
