namespace Metriplex.Meshes.Parts;

/// <summary>Cuts any mesh into parts, by halving its nodes again and again across their longest extent.</summary>
internal sealed class MeshCutter
{
    private readonly Mesh mesh;
    private readonly int[] owners;
    private readonly int[] pieceOf;
    private readonly Incidence nodesOfRank;
    private readonly Incidence cornersOfNode;
    private readonly Incidence verticesOfNode;
    private readonly WholeMesh whole;

    public MeshCutter(Mesh mesh, int parts)
    {
        VertexMerging merging = mesh.Merging;
        (this.mesh, owners) = (mesh, new int[merging.NodeCount]);
        Bisect([.. Enumerable.Range(0, owners.Length)], 0, parts);

        // Rank 0 speaks for the mesh, so it must own a cell. The lowest node decides that of all around it.
        int first = owners[0];
        owners = Array.ConvertAll(owners, owner => owner == first ? 0 : owner == 0 ? first : owner);
        int[] cellNodes = merging.NodesOf(mesh.Cells);
        (nodesOfRank, cornersOfNode) = (new Incidence(owners, parts), new Incidence(cellNodes, owners.Length));
        verticesOfNode = new Incidence(merging.NodeOfVertex, owners.Length);
        pieceOf = DisjointSets.OfCells(owners.Length, cellNodes, mesh.Dimension + 1, out int pieces);
        (Point low, Point high) = mesh.Bounds();
        Axes wraps = CellLocator.PeriodicAxes(mesh, high.Minus(low));
        whole = new WholeMesh(mesh.CellCount, owners.Length, low, high, wraps, mesh.IsCurved, mesh.IsPeriodic, pieces);
    }

    /// <summary>The part of one rank, as any other would hand it over.</summary>
    public Mesh PartOf(int rank, Ranks ranks)
    {
        int[] near = CellsAround(nodesOfRank[rank].ToArray());
        int[] cells = near.Length > 0 ? CellsAround(NodesOf(near)) : [0], nodes = NodesOf(cells);
        int[] vertices = [.. nodes.SelectMany(node => verticesOfNode[node].ToArray()).Order()];
        double[] coordinates = new double[3 * vertices.Length];
        for (int vertex = 0; vertex < vertices.Length; vertex++)
        {
            mesh.Vertex(vertices[vertex]).Store(coordinates, vertex);
        }

        Rotation? rotation = mesh.Merging.Rotation is { } turns ? turns with { OnAxis = Pick(turns.OnAxis, vertices) } : null;
        var merging = new VertexMerging(Renumber(Pick(mesh.Merging.NodeOfVertex, vertices), nodes), nodes.Length, coordinates, rotation);
        int[] corners = Renumber([.. cells.SelectMany(cell => mesh.Cell(cell).ToArray())], vertices);
        CellPart[] Keep(CellPart[] parts) =>
            [.. parts.Select(part => part with { Cell = Array.BinarySearch(cells, part.Cell) }).Where(part => part.Cell >= 0)];

        return new Mesh(mesh.Dimension, coordinates, corners, merging, mesh.Boundaries.Map(Keep))
        {
            Bends = mesh.Bends?.Of(cells),
            CoordinateCount = mesh.CoordinateCount,
            Branches = mesh.Branches,
            IsOrientable = mesh.IsOrientable,
            Regions =
                mesh.Regions.ToDictionary(region => region.Key, region => Array.FindAll(Renumber(region.Value, cells), cell => cell >= 0)),
            Part = new MeshPart(
                ranks, whole, cells, nodes, Pick(owners, nodes), Pick(pieceOf, nodes), degree => MeshFingerprint.Of(mesh, degree)),
        };
    }

    private static T[] Pick<T>(T[] values, int[] places) => Array.ConvertAll(places, place => values[place]);

    /// <summary>The place of each number among those that are kept, or a negative one.</summary>
    private static int[] Renumber(int[] numbers, int[] kept) => Array.ConvertAll(numbers, number => Array.BinarySearch(kept, number));

    private int[] CellsAround(int[] nodes) =>
        [.. nodes.SelectMany(node => cornersOfNode[node].ToArray()).Select(corner => corner / (mesh.Dimension + 1)).Distinct().Order()];

    private int[] NodesOf(int[] cells) =>
        [.. cells.SelectMany(cell => mesh.Cell(cell).ToArray()).Select(vertex => mesh.Merging.NodeOfVertex[vertex]).Distinct().Order()];

    private void Bisect(int[] nodes, int firstRank, int ranks)
    {
        if (ranks == 1 || nodes.Length == 0)
        {
            Array.ForEach(nodes, node => owners[node] = firstRank);
            return;
        }

        Point Position(int node) => mesh.Vertex(mesh.Merging.LowestVertex[node]);
        Point extent = nodes.Select(Position).Aggregate(Point.Max).Minus(nodes.Select(Position).Aggregate(Point.Min));
        int axis = Enumerable.Range(0, 3).MaxBy(axis => extent[axis]), lower = ranks / 2, cut = (int)((long)nodes.Length * lower / ranks);
        int[] sorted = [.. nodes.OrderBy(node => Position(node)[axis])];
        Bisect(sorted[..cut], firstRank, lower);
        Bisect(sorted[cut..], firstRank + lower, ranks - lower);
    }
}
