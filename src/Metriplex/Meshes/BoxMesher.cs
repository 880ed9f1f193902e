namespace Metriplex.Meshes;

/// <summary>Builds a box, or a block of its cubes, whose vertices, nodes and cells keep the order that they have in the whole.</summary>
internal sealed class BoxMesher
{
    private readonly BoxGrid grid;
    private readonly int[][] cubes;
    private readonly int[][] ticks;

    /// <param name="grid">The box.</param>
    /// <param name="cubes">The places of the block's cubes along each of three axes, ascending.</param>
    public BoxMesher(BoxGrid grid, int[][] cubes)
    {
        // A node brings its periodic image along, so that it has the same position in every block.
        IEnumerable<int> Images(int axis, int tick) =>
            grid.IsPeriodic(axis) && tick % grid.Cubes(axis) == 0 ? [0, grid.Cubes(axis)] : tick < grid.Ticks(axis) ? [tick] : [];

        (this.grid, this.cubes) = (grid, cubes);
        ticks = [.. cubes.Select((along, axis) =>
            along.SelectMany(cube => Images(axis, cube).Concat(Images(axis, cube + 1))).Distinct().Order().ToArray())];
        Nodes = [.. ticks.Select((along, axis) => Array.FindAll(along, tick => tick < grid.Nodes(axis)))];
    }

    /// <summary>The places of the block's nodes along each axis.</summary>
    public int[][] Nodes { get; }

    public static Mesh Whole(BoxGrid grid)
    {
        MemoryBudget.OfMachine.CheckMesh(grid.Size);
        return new BoxMesher(grid, [.. Enumerable.Range(0, 3).Select(axis => Enumerable.Range(0, grid.Cubes(axis)).ToArray())]).Build();
    }

    public static IReadOnlyList<string> SideNames(BoxGrid grid) => new BoxMesher(grid, [[], [], []]).Sides().Names;

    public Mesh Build(MeshPart? part = null)
    {
        VertexMerging merging = Vertices();
        return new Mesh(grid.Dimension, merging.Coordinates, Cells(), merging, Sides()) { Part = part };
    }

    private VertexMerging Vertices()
    {
        int[] nodeOfVertex = new int[ticks[0].Length * ticks[1].Length * ticks[2].Length];
        double[] coordinates = new double[3 * nodeOfVertex.Length];
        for (int k = 0, vertex = 0; k < ticks[2].Length; k++)
        {
            for (int j = 0; j < ticks[1].Length; j++)
            {
                int row = ((k % Nodes[2].Length * Nodes[1].Length) + (j % Nodes[1].Length)) * Nodes[0].Length;
                for (int i = 0; i < ticks[0].Length; i++, vertex++)
                {
                    grid.Vertex(ticks[0][i], ticks[1][j], ticks[2][k]).Store(coordinates, vertex);
                    nodeOfVertex[vertex] = row + (i == Nodes[0].Length ? 0 : i);
                }
            }
        }

        return new VertexMerging(nodeOfVertex, Nodes[0].Length * Nodes[1].Length * Nodes[2].Length, coordinates);
    }

    private int[] Cells()
    {
        int strideY = ticks[0].Length, strideZ = strideY * ticks[1].Length, next = 0;
        int[] offsets =
            Array.ConvertAll(grid.Pattern.ToArray(), corner => (corner & 1) + ((corner >> 1 & 1) * strideY) + ((corner >> 2) * strideZ));
        int[][] firsts = [.. cubes.Select((along, axis) => Array.ConvertAll(along, cube => Array.BinarySearch(ticks[axis], cube)))];
        int[] cells = new int[cubes[0].Length * cubes[1].Length * cubes[2].Length * offsets.Length];
        foreach (int k in firsts[2])
        {
            foreach (int j in firsts[1])
            {
                foreach (int i in firsts[0])
                {
                    foreach (int offset in offsets)
                    {
                        cells[next++] = (k * strideZ) + (j * strideY) + i + offset;
                    }
                }
            }
        }

        return cells;
    }

    private Boundaries Sides()
    {
        CellPart[][] sides =
            [.. Enumerable.Range(0, 2 * grid.Dimension).Select(side => grid.IsPeriodic(side / 2) ? [] : Side(side / 2, side % 2))];
        var all = new List<CellPart>();
        Array.ForEach(sides, all.AddRange);
        var boundaries = new Boundaries([.. all]);
        for (int side = 0; side < sides.Length; side++)
        {
            string axis = BoxGrid.AxisNames.Substring(side / 2, 1), name = axis + (side % 2 == 0 ? "min" : "max");
            if (grid.IsPeriodic(side / 2))
            {
                boundaries.Refuse(name, $"the mesh is periodic in {axis}");
            }
            else
            {
                boundaries.Add(name, sides[side]);
            }
        }

        return boundaries;
    }

    private CellPart[] Side(int axis, int end)
    {
        int layer = Array.IndexOf(cubes[axis], end * (grid.Cubes(axis) - 1)), corners = grid.Dimension + 1;
        int stride = axis == 0 ? 1 : axis == 1 ? cubes[0].Length : cubes[0].Length * cubes[1].Length;
        var facets = new List<CellPart>();
        for (int position = 0; layer >= 0 && position < cubes[(axis + 1) % 3].Length * cubes[(axis + 2) % 3].Length; position++)
        {
            int cube = (((position / stride * cubes[axis].Length) + layer) * stride) + (position % stride);
            for (int cell = 0; cell < grid.CellsPerCube; cell++)
            {
                int onSide = 0;
                for (int i = 0; i < corners; i++)
                {
                    onSide |= (grid.Pattern[(cell * corners) + i] >> axis & 1) == end ? 1 << i : 0;
                }

                if (int.PopCount(onSide) == grid.Dimension)
                {
                    facets.Add(new CellPart((cube * grid.CellsPerCube) + cell, onSide));
                }
            }
        }

        return [.. facets];
    }
}
