namespace Metriplex.Meshes;

/// <summary>How the cells of a mesh are bent: a polynomial in each, which is zero at the corners and adds to the straight cell.</summary>
internal sealed class Bends
{
    public const int MaxDegree = 3;

    // No polynomial of these degrees is so many times larger anywhere in a cell than at its nodes.
    private const double LebesgueBound = 3.1;

    // A mesher puts the nodes of a straight edge on it to within the first share of its length, and the second of their coordinates.
    private const double Noise = 1e-9;
    private const double RoundOff = 1e-14;

    public Bends(int dimension, int degree, int[] starts, Point[] offsets) =>
        (Degree, Nodes, Starts, AllOffsets) = (degree, Lattice.InnerNodes(dimension, degree), starts, offsets);

    /// <summary>For each cell: the place of its first offset, or −1 if it is straight.</summary>
    public int[] Starts { get; }

    public Point[] AllOffsets { get; }

    public int Degree { get; }

    /// <summary>The lattice indices of the nodes that have offsets.</summary>
    public int[][] Nodes { get; }

    /// <summary>Asks for the offset of each inner node of each cell of a straight mesh. Null if none is more than noise.</summary>
    public static Bends? Of(Mesh mesh, int degree, Func<int, int[], Point> offsetOf)
    {
        int[][] nodes = Lattice.InnerNodes(mesh.Dimension, degree);
        int[] starts = new int[mesh.CellCount];
        var ofCell = new Point[nodes.Length];
        List<Point> offsets = [];
        for (int cell = 0; cell < starts.Length; cell++)
        {
            for (int node = 0; node < nodes.Length; node++)
            {
                Point offset = offsetOf(cell, nodes[node]);
                ofCell[node] = offset == default || IsNoise(mesh.Coordinates, mesh.Cell(cell), nodes[node], offset) ? default : offset;
            }

            bool isBent = Array.Exists(ofCell, offset => offset != default);
            starts[cell] = isBent ? offsets.Count : -1;
            offsets.AddRange(isBent ? ofCell : []);
        }

        return offsets.Count > 0 ? new Bends(mesh.Dimension, degree, starts, [.. offsets]) : null;
    }

    /// <summary>Those of some cells, even if all of these are straight.</summary>
    public Bends Of(int[] cells)
    {
        (int[] starts, List<Point> offsets) = (new int[cells.Length], []);
        for (int cell = 0; cell < cells.Length; cell++)
        {
            starts[cell] = Has(cells[cell]) ? offsets.Count : -1;
            offsets.AddRange(Offsets(cells[cell]));
        }

        return new Bends(Nodes[0].Length - 1, Degree, starts, [.. offsets]);
    }

    public bool Has(int cell) => Starts[cell] >= 0;

    /// <summary>The offset at each of <see cref="Nodes"/>, or nothing for a straight cell.</summary>
    public ReadOnlySpan<Point> Offsets(int cell) => Has(cell) ? AllOffsets.AsSpan(Starts[cell], Nodes.Length) : [];

    public Point At(int cell, ReadOnlySpan<double> barycentric)
    {
        Point sum = default;
        for (int node = 0; node < Offsets(cell).Length; node++)
        {
            sum = sum.Plus(Offsets(cell)[node].Times(Lattice.Basis(Degree, Nodes[node], barycentric)));
        }

        return sum;
    }

    /// <summary>The derivative by a reference coordinate.</summary>
    public Point SlopeAt(int cell, ReadOnlySpan<double> barycentric, int reference)
    {
        Point sum = default;
        for (int node = 0; node < Offsets(cell).Length; node++)
        {
            sum = sum.Plus(Offsets(cell)[node].Times(Lattice.Slope(Degree, Nodes[node], barycentric, reference)));
        }

        return sum;
    }

    /// <summary>Along each axis, a bound on how far a cell leaves the straight one.</summary>
    public Point Reach(int cell)
    {
        Point reach = default;
        foreach (Point offset in Offsets(cell))
        {
            reach = Point.Max(reach, Point.Max(offset, offset.Times(-1)));
        }

        return reach.Times(LebesgueBound);
    }

    // Only the node's own edge or face decides, so that all cells around it agree.
    private static bool IsNoise(double[] coordinates, ReadOnlySpan<int> vertices, int[] index, Point offset)
    {
        Span<int> support = stackalloc int[index.Length];
        int count = 0;
        double size = 0;
        for (int corner = 0; corner < index.Length; corner++)
        {
            if (index[corner] > 0)
            {
                support[count++] = vertices[corner];
                size = Math.Max(size, Point.At(coordinates, vertices[corner]).Length);
            }
        }

        return offset.Length <= (Noise * Simplex.LongestEdge(coordinates, support[..count])) + (RoundOff * size);
    }
}
