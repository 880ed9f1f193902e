using Metriplex.Meshes;

namespace Metriplex.Spaces;

/// <summary>The cell that is nearest to a point.</summary>
/// <param name="Cell">Its number, on the rank that owns it.</param>
/// <param name="Distance">How far it is from the point.</param>
/// <param name="Size">Its longest edge.</param>
/// <param name="IsHere">Whether this is that rank.</param>
internal readonly record struct NearestCell(int Cell, double Distance, double Size, bool IsHere);

/// <summary>Answers questions about a space at arbitrary points.</summary>
internal static class PointQueries
{
    /// <summary>Null on the ranks that do not own it.</summary>
    public static int? NearestNode(LagrangeSpace space, Point point, Func<int, int>? wholeNumberOf = null)
    {
        (CellLocator locator, Ranks ranks) = (space.Mesh.Locator, space.Mesh.Ranks);
        var search = new NodeSearch(space, locator.Wrap(point), wholeNumberOf ?? (node => node));
        locator.Search(search.Target, ref search);
        return ranks.HasLeast(search.Best == ranks.Min(search.Best) ? search.Number : double.PositiveInfinity) ? search.Node : null;
    }

    /// <summary>The cell nearest to a point, or to its periodic image; of several, the first.</summary>
    public static NearestCell NearestCell(Mesh mesh, Point point)
    {
        var search = new CellSearch(mesh, mesh.Locator.Wrap(point));
        mesh.Locator.Search(search.Target, ref search);
        double best = mesh.Ranks.Min(search.Best);
        bool isHere = mesh.Ranks.HasLeast(search.Best == best ? mesh.WholeNumberOf(search.Cell) : double.PositiveInfinity);
        double size = mesh.Ranks.Max(isHere ? Simplex.LongestEdge(mesh.Coordinates, mesh.Cell(search.Cell)) : 0);
        return new NearestCell(search.Cell, Math.Sqrt(best), size, isHere);
    }

    public static PointStencil Locate(LagrangeSpace space, Point point)
    {
        Mesh mesh = space.Mesh;
        var (cell, distance, size, isHere) = NearestCell(mesh, point);
        Span<double> barycentric = stackalloc double[4];
        double[] weights = new double[space.NodesPerCell];
        mesh.Nearest(cell, mesh.Locator.Wrap(point), barycentric);
        space.Element.Evaluate(barycentric, weights);

        // Cells only approximate a curve or a surface, so a point of the true one is off them by a part of their size.
        var (low, high) = mesh.Locator.Bounds;
        double roundOff = 1e-10 * high.Minus(low).Length + 1e-15 * (low.Length + high.Length);
        return new PointStencil(space.CellNodes.AsSpan(cell * weights.Length, weights.Length).ToArray(), weights)
        {
            Cell = cell,
            IsHere = isHere,
            Barycentric = barycentric[..(mesh.Dimension + 1)].ToArray(),
            Distance = distance,
            CellSize = size,
            IsOnMesh = distance <= (mesh.IsEmbedded ? size / 2 : roundOff),
        };
    }

    public static double Evaluate(LagrangeSpace space, ReadOnlySpan<double> nodalValues, Point point) =>
        LocateOnMesh(space, point).Evaluate(nodalValues);

    public static PointStencil LocateOnMesh(LagrangeSpace space, Point point)
    {
        PointStencil stencil = Locate(space, point);
        var (low, high) = space.Mesh.Locator.Bounds;
        return stencil.IsOnMesh ? stencil : throw new ArgumentException(FormattableString.Invariant(
            $"The point {point} is outside the mesh, at a distance of {stencil.Distance:G3}. The mesh lies between {low} and {high}."));
    }

    private struct NodeSearch(LagrangeSpace space, Point target, Func<int, int> wholeNumberOf) : CellLocator.ISearch
    {
        public readonly Point Target => target;

        public double Best { get; private set; } = double.PositiveInfinity;

        public int Node { get; private set; }

        public readonly int Number => wholeNumberOf(Node);

        public void Visit(int cell)
        {
            for (int local = 0; local < space.NodesPerCell; local++)
            {
                Point gap = NodeNumbering.Position(space.Mesh, space.Element, cell, local).Minus(target);
                double distance = gap.Dot(gap);
                int node = space.CellNodes[cell * space.NodesPerCell + local];
                bool isNearer = distance < Best || (distance == Best && wholeNumberOf(node) < Number);
                if (isNearer && space.Mesh.OwnerOf(new CellPart(cell, space.Element.Support(local))) == space.Mesh.Ranks.Rank)
                {
                    (Best, Node) = (distance, node);
                }
            }
        }
    }

    private struct CellSearch(Mesh mesh, Point target) : CellLocator.ISearch
    {
        public readonly Point Target => target;

        public double Best { get; private set; } = double.PositiveInfinity;

        public int Cell { get; private set; }

        public void Visit(int cell)
        {
            Span<double> barycentric = stackalloc double[4];
            double distance = mesh.Nearest(cell, target, barycentric);
            if ((distance < Best || (distance == Best && cell < Cell)) && mesh.Owns(cell))
            {
                (Best, Cell) = (distance, cell);
            }
        }
    }
}
