using Metriplex.Meshes;
using static System.FormattableString;

namespace Metriplex;

/// <summary>Intervals, triangles or tetrahedra, straight or curved. Immutable, and safe to share between threads.</summary>
public sealed partial class Mesh
{
    private readonly Lazy<CellLocator> locator;
    private readonly Lazy<bool> isCurved;
    private readonly Lazy<Tables> lazyTables;
    private Tables? tables;

    internal Mesh(int dimension, double[] coordinates, int[] cells, VertexMerging merging, Boundaries boundaries)
    {
        Dimension = CoordinateCount = dimension;
        lazyTables = new(tables = new Tables(coordinates, cells, merging, boundaries));
        locator = new(() => new CellLocator(this));
        isCurved = new(() => Part?.Whole.IsCurved ?? !Flatness.FitsIn(dimension, coordinates));
    }

    /// <summary>A box is built only when it is needed, since ranks that share it each build a part instead.</summary>
    internal Mesh(BoxGrid grid)
    {
        (Dimension, CoordinateCount, Grid) = (grid.Dimension, grid.Dimension, grid);
        lazyTables = new(() => BoxMesher.Whole(grid).Built);
        locator = new(() => new CellLocator(this));
        isCurved = new(false);
    }

    /// <summary>The dimension of the cells: 1 (on any lines), 2 (on a plane or a surface) or 3.</summary>
    public int Dimension { get; }

    /// <summary>The number of intervals, triangles or tetrahedra.</summary>
    public int CellCount => Grid?.CellCount ?? (Cells.Length / (Dimension + 1));

    /// <summary>The degree of the polynomials that give the cells their shape: 1 if all are straight, or else 2 or 3.</summary>
    public int GeometryDegree => Bends?.Degree ?? 1;

    /// <summary>Whether the cells are triangles that do not all lie in one plane of constant z.</summary>
    public bool IsSurface => Dimension == 2 && IsEmbedded;

    /// <summary>
    /// The names under which values can be fixed: <c>xmin</c>, <c>xmax</c>, … for the sides of a box that are not periodic,
    /// or a file's physical names and numbers; and always <c>all</c>.
    /// </summary>
    public IReadOnlyList<string> BoundaryNames => tables is null ? BoxMesher.SideNames(Grid!) : Boundaries.Names;

    /// <summary>The names and numbers of a file's physical groups of cells. A built-in shape has none.</summary>
    public IReadOnlyList<string> RegionNames => [.. Regions.Keys];

    /// <summary>What a user should know about how a file was read, such as that second-order cells are used by their corners.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>Three coordinates a vertex. Periodic images are separate vertices, so that cells at a seam keep their shape.</summary>
    internal double[] Coordinates => Built.Coordinates;

    /// <summary><see cref="Dimension"/> + 1 vertices a cell, positively oriented. Curved lines may run either way.</summary>
    internal int[] Cells => Built.Cells;

    /// <summary>Null if all cells are straight.</summary>
    internal Bends? Bends { get; init; }

    /// <summary>Null unless it is the whole of an interval, a rectangle or a box.</summary>
    internal BoxGrid? Grid { get; }

    /// <summary>Null unless it is one rank's part of a larger mesh.</summary>
    internal MeshPart? Part { get; init; }

    /// <summary>The processes that share the whole mesh.</summary>
    internal Ranks Ranks => Part?.Ranks ?? Ranks.Alone;

    /// <summary>The cells of the whole mesh.</summary>
    internal int WholeCellCount => Part?.Whole.CellCount ?? CellCount;

    /// <summary>Whether the whole mesh has a seam.</summary>
    internal bool IsPeriodic => Part?.Whole.IsPeriodic ?? Merging.IsPeriodic;

    /// <summary>False for a surface with one side, such as a Möbius strip.</summary>
    internal bool IsOrientable { get; init; } = true;

    /// <summary>Whether the cells are lines that do not lie on one straight line, or triangles that do not lie in one plane.</summary>
    internal bool IsCurved => isCurved.Value;

    /// <summary>How many of x, y and z a position needs. The others are 0 all over the mesh.</summary>
    internal int CoordinateCount { get; init; }

    /// <summary>Whether the cells are a surface, or lines that do not lie along x.</summary>
    internal bool IsEmbedded => CoordinateCount > Dimension;

    /// <summary>Whether three or more cells share a facet.</summary>
    internal bool Branches { get; init; }

    /// <summary>Whether the cells are lines that do not branch, so that their matrices have a narrow band.</summary>
    internal bool IsChain => Dimension == 1 && !Branches;

    internal VertexMerging Merging => Built.Merging;

    internal Boundaries Boundaries => Built.Boundaries;

    /// <summary>The cells of each of <see cref="RegionNames"/>, in ascending order. A cell may be in several regions, or in none.</summary>
    internal IReadOnlyDictionary<string, int[]> Regions { get; init; } = new Dictionary<string, int[]>();

    internal CellLocator Locator => locator.Value;

    internal int VertexCount => Coordinates.Length / 3;

    private Tables Built => tables ??= lazyTables.Value;

    /// <summary>An interval cut into equal cells, with the boundaries <c>xmin</c> and <c>xmax</c>.</summary>
    /// <param name="from">The left end.</param>
    /// <param name="to">The right end.</param>
    /// <param name="cells">The number of cells: at least 1, or 2 if periodic.</param>
    /// <param name="periodic">Whether the two ends are one point.</param>
    /// <exception cref="ArgumentException">The interval is empty, or has too few or too many cells.</exception>
    public static Mesh Interval(double from, double to, int cells, bool periodic = false) =>
        BoxGrid.Create([(from, to)], [cells], periodic ? Axes.X : Axes.None);

    /// <summary>A rectangle of equal squares, each cut into two triangles from lower left to upper right.</summary>
    /// <param name="x">The range of x.</param>
    /// <param name="y">The range of y.</param>
    /// <param name="cellsX">The number of squares along x: at least 1, or 2 if periodic.</param>
    /// <param name="cellsY">The same along y.</param>
    /// <param name="periodic">The directions in which opposite sides are one.</param>
    /// <exception cref="ArgumentException">A range is empty, or there are too few or too many cells.</exception>
    public static Mesh Rectangle((double From, double To) x, (double From, double To) y, int cellsX, int cellsY, Axes periodic = Axes.None) =>
        BoxGrid.Create([x, y], [cellsX, cellsY], periodic);

    /// <summary>A box of equal cubes, each cut into the six tetrahedra around its main diagonal.</summary>
    /// <param name="x">The range of x.</param>
    /// <param name="y">The range of y.</param>
    /// <param name="z">The range of z.</param>
    /// <param name="cellsX">The number of cubes along x: at least 1, or 2 if periodic.</param>
    /// <param name="cellsY">The same along y.</param>
    /// <param name="cellsZ">The same along z.</param>
    /// <param name="periodic">The directions in which opposite sides are one.</param>
    /// <exception cref="ArgumentException">A range is empty, or there are too few or too many cells.</exception>
    public static Mesh Box(
        (double From, double To) x,
        (double From, double To) y,
        (double From, double To) z,
        int cellsX,
        int cellsY,
        int cellsZ,
        Axes periodic = Axes.None) =>
        BoxGrid.Create([x, y, z], [cellsX, cellsY, cellsZ], periodic);

    /// <summary>A sphere about the origin: an icosahedron whose faces are cut evenly, with the vertices then moved radially.</summary>
    /// <param name="subdivisions">The number of parts of each edge; the mesh has 20 × subdivisions² triangles.</param>
    /// <param name="radius">The distance of each vertex from the origin.</param>
    /// <exception cref="ArgumentException">An argument is not positive, or there are too many cells.</exception>
    public static Mesh Sphere(int subdivisions, double radius = 1) => SphereMesher.Create(subdivisions, radius);

    /// <summary>The cells of <see cref="Sphere"/>, curved so that all their nodes of some degree lie on the sphere.</summary>
    /// <param name="subdivisions">The number of parts of each edge; the mesh has 20 × subdivisions² triangles.</param>
    /// <param name="degree">The degree of the cells, from 1 to 3. A simulation on them needs a space of at least that degree.</param>
    /// <param name="radius">The distance of each node from the origin.</param>
    /// <exception cref="ArgumentException">An argument is out of range, or there are too many cells.</exception>
    public static Mesh CurvedSphere(int subdivisions, int degree, double radius = 1) =>
        SphereMesher.Create(subdivisions, radius, RequireGeometryDegree(degree));

    /// <summary>This straight mesh with an offset for each node of a degree, given by its cell and its lattice index.</summary>
    internal Mesh Bent(int degree, Func<int, int[], Point> offsetOf) => new(Dimension, Coordinates, Cells, Merging, Boundaries)
    {
        Bends = Bends.Of(this, degree, offsetOf),
        CoordinateCount = CoordinateCount,
        Branches = Branches,
        IsOrientable = IsOrientable,
        Regions = Regions,
        Notes = Notes,
    };

    /// <summary>Whether a cell differs from the straight one between its corners.</summary>
    internal bool IsBent(int cell) => Bends?.Has(cell) == true;

    internal Point Vertex(int vertex) => Point.At(Coordinates, vertex);

    internal ReadOnlySpan<int> Cell(int cell) => Cells.AsSpan(cell * (Dimension + 1), Dimension + 1);

    internal int[] Vertices(CellPart part)
    {
        int[] vertices = new int[int.PopCount(part.Vertices)];
        for (int i = 0, left = part.Vertices; left != 0; i++, left &= left - 1)
        {
            vertices[i] = Cell(part.Cell)[int.TrailingZeroCount(left)];
        }

        return vertices;
    }

    internal Point PointIn(int cell, ReadOnlySpan<double> barycentric)
    {
        Point position = default;
        for (int corner = 0; corner <= Dimension; corner++)
        {
            position = position.Plus(Vertex(Cell(cell)[corner]).Times(barycentric[corner]));
        }

        return IsBent(cell) ? position.Plus(Bends!.At(cell, barycentric)) : position;
    }

    /// <summary>The derivative of position by one reference coordinate, at a point of a cell: a column of its Jacobian.</summary>
    internal Point TangentIn(int cell, ReadOnlySpan<double> barycentric, int reference)
    {
        Point edge = Vertex(Cell(cell)[reference + 1]).Minus(Vertex(Cell(cell)[0]));
        return IsBent(cell) ? edge.Plus(Bends!.SlopeAt(cell, barycentric, reference)) : edge;
    }

    /// <summary>Finds the point of a cell that is nearest to a target, and gives the squared distance.</summary>
    internal double Nearest(int cell, Point target, Span<double> barycentric)
    {
        double distance = Simplex.Nearest(Coordinates, Cell(cell), target, barycentric);
        return IsBent(cell) ? CurvedCell.Approach(this, cell, target, barycentric) : distance;
    }

    /// <summary>A position, and perhaps a time, for a message.</summary>
    internal string Describe(Point at, double? time = null) => CoordinateCount switch
    {
        1 => Invariant($"x = {at.X:G6}"),
        2 => Invariant($"(x, y) = ({at.X:G6}, {at.Y:G6})"),
        _ => Invariant($"(x, y, z) = ({at.X:G6}, {at.Y:G6}, {at.Z:G6})"),
    } + (time is null ? "" : Invariant($" and t = {time:G6}"));

    internal Point Centre(CellPart part) =>
        IsBent(part.Cell) ? PointIn(part.Cell, part.Middle(Dimension)) : Simplex.Centre(Coordinates, Vertices(part));

    /// <summary>Those of the whole mesh.</summary>
    internal (Point Low, Point High) Bounds() => Part is { Whole: var whole } ? (whole.Low, whole.High) : Simplex.Bounds(Coordinates);

    /// <summary>Whether a cell counts in this rank's share of an integral.</summary>
    internal bool Owns(int cell) => Part is null || OwnerOf(CellPart.Whole(Dimension, cell)) == Ranks.Rank;

    /// <summary>The rank that owns a part of a cell: that of its lowest node.</summary>
    internal int OwnerOf(CellPart part)
    {
        int lowest = int.MaxValue;
        for (int left = part.Vertices; left != 0; left &= left - 1)
        {
            lowest = Math.Min(lowest, Merging.NodeOfVertex[Cell(part.Cell)[int.TrailingZeroCount(left)]]);
        }

        return Part?.Owners[lowest] ?? 0;
    }

    /// <summary>Whether a cell has a node of this rank, so that all cells around it are here too.</summary>
    internal bool IsNear(int cell)
    {
        bool isNear = Part is null;
        foreach (int vertex in Cell(cell))
        {
            isNear = isNear || Part!.Owners[Merging.NodeOfVertex[vertex]] == Ranks.Rank;
        }

        return isNear;
    }

    /// <summary>The number that a cell has in the whole mesh.</summary>
    internal int WholeNumberOf(int cell) => Part?.Cells[cell] ?? cell;

    private static int RequireGeometryDegree(int degree) => degree is >= 1 and <= Bends.MaxDegree
        ? degree
        : throw new ArgumentException(Invariant($"The degree of curved cells must be 1, 2 or 3, but is {degree}."));

    private sealed record Tables(double[] Coordinates, int[] Cells, VertexMerging Merging, Boundaries Boundaries);
}
