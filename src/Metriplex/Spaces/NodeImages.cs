using Metriplex.Meshes;

namespace Metriplex.Spaces;

/// <summary>A periodic image of a node, and the map that takes the vector at the node's own position to there.</summary>
internal sealed record NodeImage(OrthogonalMap Turn, Point Position);

/// <summary>How the vector of each node turns at its periodic images, and along what it must vanish to be its own image.</summary>
internal sealed class NodeImages
{
    // Where seams close around a point without passing through it, the pattern repeats, and only 2, 3, 4 or 6 turns can make a whole.
    private const int CommonOrder = 12;

    // Of the mesh's size. Images in a file fit better than this, and a period is longer.
    private const double SameShift = 3e-5;

    private readonly LagrangeSpace space;
    private readonly int[] pointOfEntry;
    private readonly Dictionary<int, Point> positions = [];
    private readonly Dictionary<int, OrthogonalMap> turns = [];
    private readonly Dictionary<int, Point[]> forbidden = [];
    private readonly HashSet<int> besideTurns;

    /// <exception cref="SetupException">A seam is no rigid motion.</exception>
    public NodeImages(LagrangeSpace space)
    {
        (this.space, Mesh mesh) = (space, space.Mesh);

        // Each image of a node is a point of its own in the mesh that is cut open.
        pointOfEntry =
            space.Degree == 1 ? mesh.Cells : NodeNumbering.Number(mesh, VertexMerging.None(mesh.Coordinates), space.Element).CellNodes;
        Link[] links = [.. Seams.Of(mesh).SelectMany(Links)];
        Misfit = MeasureMisfit(links);
        foreach (IGrouping<int, Link> own in links.GroupBy(link => link.Node))
        {
            Spread(own.Key, [.. own, .. own.Select(link => new Link(link.Node, link.To, link.From, link.Turn.Inverse))]);
        }

        RequireReached();
        besideTurns = [.. Enumerable.Range(0, pointOfEntry.Length).Where(entry => At(entry) is not null)
            .SelectMany(entry => new ArraySegment<int>(space.CellNodes, entry - (entry % space.NodesPerCell), space.NodesPerCell))];
    }

    /// <summary>For each node on an axis of rotation, orthonormal directions across that axis.</summary>
    public IReadOnlyDictionary<int, Point[]> Forbidden => forbidden;

    /// <summary>The largest distance by which an image is off its place.</summary>
    public double Misfit { get; }

    /// <summary>The image at an entry of the cells' list of nodes, or null if a vector does not turn on its way there.</summary>
    public NodeImage? At(int entry) => turns.TryGetValue(pointOfEntry[entry], out OrthogonalMap? turn) && turn != OrthogonalMap.Identity
        ? new NodeImage(turn, positions[pointOfEntry[entry]])
        : null;

    /// <summary>Whether a node shares a cell with an image that turns.</summary>
    public bool IsBesideTurn(int node) => besideTurns.Contains(node);

    /// <summary>What a node can hold of a vector at its own position.</summary>
    public Point Allowed(int node, Point vector) => vector.Without(forbidden.GetValueOrDefault(node) ?? []);

    /// <summary>Compares each link with the first of those that are meant as the same motion.</summary>
    private double MeasureMisfit(Link[] links)
    {
        (Point low, Point high) = space.Mesh.Bounds();
        List<(OrthogonalMap Turn, Point Shift)> motions = [];
        double misfit = 0, allowed = SameShift * high.Minus(low).Length;
        foreach (Link link in links)
        {
            Point shift = positions[link.To].Minus(link.Turn.Apply(positions[link.From]));
            double distance = motions.Where(motion => motion.Turn == link.Turn).Select(motion => motion.Shift.Minus(shift).Length)
                .DefaultIfEmpty(double.PositiveInfinity).Min();
            misfit = distance < allowed ? Math.Max(misfit, distance) : misfit;
            motions.AddRange(distance < allowed ? [] : [(link.Turn, shift)]);
        }

        return misfit;
    }

    private IEnumerable<Link> Links(Seam seam)
    {
        // Nodes that are images have the same weights on corners that are.
        int[] Entries(SeamFacet facet) => [.. Enumerable.Range(0, space.NodesPerCell)
            .Where(local => (space.Element.Support(local) & ~facet.Part.Vertices) == 0)
            .OrderBy(local =>
                facet.Corners.Aggregate(0, (key, corner) => (key * (space.Degree + 1)) + space.Element.LatticeIndex(local)[corner]))
            .Select(local => (facet.Part.Cell * space.NodesPerCell) + local)];
        int Locate(int entry)
        {
            positions[pointOfEntry[entry]] =
                NodeNumbering.Position(space.Mesh, space.Element, entry / space.NodesPerCell, entry % space.NodesPerCell);
            return pointOfEntry[entry];
        }

        return Entries(seam.From).Zip(Entries(seam.To), (from, to) => new Link(space.CellNodes[from], Locate(from), Locate(to), seam.Turn));
    }

    /// <summary>Composes the turns from a node's own position to each image. A way back is a symmetry of the node.</summary>
    private void Spread(int node, Link[] links)
    {
        Point own = space.NodePosition(node);
        int start = links.MinBy(link => positions[link.From].Minus(own).Length)!.From;
        turns[start] = OrthogonalMap.Identity;
        for (var pending = new Queue<int>([start]); pending.TryDequeue(out int point);)
        {
            foreach (Link link in links.Where(link => link.From == point))
            {
                OrthogonalMap turn = link.Turn.After(turns[point]);
                if (turns.TryAdd(link.To, turn))
                {
                    pending.Enqueue(link.To);
                }

                if (link.From == link.To)
                {
                    Forbid(node, turns[point].Inverse.After(turn));
                }
                else if (turns[link.To].Inverse.After(turn) is var around && around.Distance(OrthogonalMap.Identity) > Seams.Tolerance)
                {
                    OrthogonalMap whole = Enumerable.Repeat(around, CommonOrder).Aggregate((product, next) => next.After(product));
                    bool isSymmetry = whole.Distance(OrthogonalMap.Identity) < Seams.Tolerance;
                    Forbid(node, isSymmetry ? around : throw Seams.Unturnable(space.Mesh, own));
                }
            }
        }
    }

    /// <summary>A vector that a map leaves as it is has no part along any change that the map makes.</summary>
    private void Forbid(int node, OrthogonalMap symmetry)
    {
        List<Point> directions = [.. forbidden.GetValueOrDefault(node) ?? []];
        Point[] changes = symmetry.Minus(OrthogonalMap.Identity);
        double least = Seams.Tolerance * changes.Max(change => change.Length);
        while (changes.Select(change => change.Without(directions)).MaxBy(rest => rest.Length) is var rest && rest.Length > least)
        {
            directions.Add(rest.Times(1 / rest.Length));
            forbidden[node] = [.. directions];
        }
    }

    /// <summary>Refuses images that no pair of facets joins, as where a surface branches at its seam.</summary>
    private void RequireReached()
    {
        VertexMerging merging = space.Mesh.Merging;
        foreach ((int place, int vertex) in space.Mesh.Cells.Index())
        {
            (int cell, int corner) = Math.DivRem(place, space.Mesh.Dimension + 1);
            if (merging.IsTurn(vertex, merging.LowestVertex[merging.NodeOfVertex[vertex]]) && space.Mesh.IsNear(cell)
                && !turns.ContainsKey(pointOfEntry[(cell * space.NodesPerCell) + corner]))
            {
                throw Seams.Unturnable(space.Mesh, space.Mesh.Vertex(vertex));
            }
        }
    }

    /// <summary>Two images of a node, as points of the open mesh, that one seam joins.</summary>
    private sealed record Link(int Node, int From, int To, OrthogonalMap Turn);
}
