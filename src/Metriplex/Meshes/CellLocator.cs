using Box = (Metriplex.Point Low, Metriplex.Point High);

namespace Metriplex.Meshes;

/// <summary>Finds the cells near a point, through a balanced tree of bounding boxes over the cells in Morton order.</summary>
internal sealed class CellLocator
{
    private const int CellsPerLeaf = 8;
    private const int BitsPerAxis = 21;

    private readonly Mesh mesh;
    private readonly Point origin;
    private readonly double keyScale;
    private readonly long[] keys;
    private readonly int[] order;
    private readonly int firstLeaf;

    // A heap: the root is box 1, and box i holds boxes 2i and 2i + 1.
    private readonly Box[] boxes;
    private readonly Axes wraps;

    public CellLocator(Mesh mesh)
    {
        this.mesh = mesh;
        (origin, Point high) = mesh.Bounds();
        keyScale = ((1 << BitsPerAxis) - 1) / high.Minus(origin).Length;
        keys = new long[mesh.CellCount];
        order = new int[mesh.CellCount];
        for (int cell = 0; cell < order.Length; cell++)
        {
            Box box = BoxOf(cell);
            (keys[cell], order[cell]) = (MortonKey(box.Low.Plus(box.High).Times(0.5)), cell);
        }

        Array.Sort(keys, order);
        firstLeaf = (int)System.Numerics.BitOperations.RoundUpToPowerOf2((uint)((order.Length + CellsPerLeaf - 1) / CellsPerLeaf));
        boxes = new Box[2 * firstLeaf];
        var infinity = new Point(double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity);
        Array.Fill(boxes, (infinity, infinity.Times(-1)));
        for (int i = 0; i < order.Length; i++)
        {
            ref var box = ref boxes[firstLeaf + i / CellsPerLeaf];
            box = Union(box, BoxOf(order[i]));
        }

        for (int i = firstLeaf - 1; i >= 1; i--)
        {
            boxes[i] = Union(boxes[2 * i], boxes[2 * i + 1]);
        }

        // The boxes of bent cells have a margin, which is no part of a period.
        Bounds = mesh is { Bends: null, Part: null } ? boxes[1] : (origin, high);
        wraps = mesh.Part?.Whole.Wraps ?? PeriodicAxes(mesh, Bounds.High.Minus(Bounds.Low));
    }

    /// <summary>A search for the nearest of something that lies in cells.</summary>
    public interface ISearch
    {
        /// <summary>The squared distance of the best find so far.</summary>
        double Best { get; }

        void Visit(int cell);
    }

    public Box Bounds { get; }

    /// <summary>The axes along which a mesh repeats after its whole extent.</summary>
    public static Axes PeriodicAxes(Mesh mesh, Point extent)
    {
        (VertexMerging merging, int axes) = (mesh.Merging, 0);
        for (int vertex = 0; merging.IsPeriodic && merging.ByTranslation && vertex < mesh.VertexCount; vertex++)
        {
            Point shift = mesh.Vertex(vertex).Minus(mesh.Vertex(merging.LowestVertex[merging.NodeOfVertex[vertex]]));
            for (int axis = 0; axis < 3; axis++)
            {
                axes |= extent[axis] > 0 && shift[axis] > (1 - 1e-9) * Math.Max(extent[axis], shift.Length) ? 1 << axis : 0;
            }
        }

        return (Axes)axes;
    }

    /// <summary>Moves a point into the mesh's period, and drops the coordinates that a flat mesh does not have.</summary>
    public Point Wrap(Point point)
    {
        if (!point.IsFinite)
        {
            throw new ArgumentException($"The point {point} is not finite.");
        }

        Span<double> wrapped = stackalloc double[3];
        for (int axis = 0; axis < (mesh.IsEmbedded ? 3 : mesh.Dimension); axis++)
        {
            double low = Bounds.Low[axis], period = Bounds.High[axis] - low, value = point[axis];
            wrapped[axis] = ((int)wraps >> axis & 1) != 0 ? value - period * Math.Floor((value - low) / period) : value;
        }

        return new Point(wrapped[0], wrapped[1], wrapped[2]);
    }

    /// <summary>Visits every cell that may hold something as near to the point as the search's best find.</summary>
    public void Search<T>(Point point, ref T search)
        where T : struct, ISearch
    {
        // A cell that is close in Morton order is mostly close in space, and then rules out nearly all boxes at once.
        int place = Array.BinarySearch(keys, MortonKey(point));
        search.Visit(order[Math.Min(place < 0 ? ~place : place, order.Length - 1)]);
        Descend(1, point, ref search);
    }

    /// <summary>Whether a point is in some cell, or within reach of one.</summary>
    public bool IsInCell(Point point, double reach, int otherThan)
    {
        var search = new ReachSearch(mesh, point, reach, otherThan);
        Descend(1, point, ref search);
        return search.IsFound;
    }

    private static Box Union(in Box a, in Box b) => (Point.Min(a.Low, b.Low), Point.Max(a.High, b.High));

    private static double SquaredDistance(in Box box, Point point)
    {
        Point gap = Point.Max(default, Point.Max(box.Low.Minus(point), point.Minus(box.High)));
        return gap.Dot(gap);
    }

    // Moves bit i to bit 3i.
    private static long Spread(double coordinate)
    {
        long bits = (long)Math.Clamp(coordinate, 0, (1 << BitsPerAxis) - 1);
        bits = (bits | bits << 32) & 0x1F00000000FFFF;
        bits = (bits | bits << 16) & 0x1F0000FF0000FF;
        bits = (bits | bits << 8) & 0x100F00F00F00F00F;
        bits = (bits | bits << 4) & 0x10C30C30C30C30C3;
        return (bits | bits << 2) & 0x1249249249249249;
    }

    private long MortonKey(Point point)
    {
        Point scaled = point.Minus(origin).Times(keyScale);
        return Spread(scaled.X) | Spread(scaled.Y) << 1 | Spread(scaled.Z) << 2;
    }

    private void Descend<T>(int box, Point point, ref T search)
        where T : struct, ISearch
    {
        if (box >= firstLeaf)
        {
            int first = (box - firstLeaf) * CellsPerLeaf;
            for (int i = first; i < Math.Min(first + CellsPerLeaf, order.Length); i++)
            {
                if (SquaredDistance(BoxOf(order[i]), point) <= search.Best)
                {
                    search.Visit(order[i]);
                }
            }

            return;
        }

        double left = SquaredDistance(boxes[2 * box], point), right = SquaredDistance(boxes[2 * box + 1], point);
        int nearer = left <= right ? 2 * box : 2 * box + 1;
        if (Math.Min(left, right) <= search.Best)
        {
            Descend(nearer, point, ref search);
        }

        if (Math.Max(left, right) <= search.Best)
        {
            Descend(nearer ^ 1, point, ref search);
        }
    }

    private Box BoxOf(int cell)
    {
        ReadOnlySpan<int> vertices = mesh.Cell(cell);
        Point low = mesh.Vertex(vertices[0]), high = low;
        foreach (int vertex in vertices[1..])
        {
            (low, high) = (Point.Min(low, mesh.Vertex(vertex)), Point.Max(high, mesh.Vertex(vertex)));
        }

        return mesh.Bends?.Reach(cell) is { } reach ? (low.Minus(reach), high.Plus(reach)) : (low, high);
    }

    private struct ReachSearch(Mesh mesh, Point target, double reach, int excluded) : ISearch
    {
        public bool IsFound { get; private set; }

        public readonly double Best => IsFound ? -1 : reach * reach;

        public void Visit(int cell) =>
            IsFound |= cell != excluded && Simplex.IsWithinReach(mesh.Coordinates, mesh.Cell(cell), target, reach);
    }
}
