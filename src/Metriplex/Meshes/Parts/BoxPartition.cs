namespace Metriplex.Meshes.Parts;

/// <summary>Cuts a box into blocks of nodes, one for each rank, which builds its own and no more.</summary>
internal static class BoxPartition
{
    private const int Layers = 2;

    public static Mesh PartOf(BoxGrid grid, Ranks ranks)
    {
        int[] blocks = Blocks(grid, ranks.Count);
        int[] own = [ranks.Rank % blocks[0], ranks.Rank / blocks[0] % blocks[1], ranks.Rank / blocks[0] / blocks[1]];
        int First(int axis, int block) => (int)((((long)block * grid.Nodes(axis)) + blocks[axis] - 1) / blocks[axis]);
        int BlockOf(int axis, int node) => (int)((long)node * blocks[axis] / grid.Nodes(axis));

        int[] CubesAround(int axis)
        {
            (int first, int end, int count) = (First(axis, own[axis]), First(axis, own[axis] + 1), grid.Cubes(axis));
            IEnumerable<int> near = Enumerable.Range(first - Layers, end - first + (2 * Layers) - 1);
            return [.. near.Select(cube => grid.IsPeriodic(axis) ? (cube + (Layers * count)) % count : cube)
                .Where(cube => cube >= 0 && cube < count).Distinct().Order()];
        }

        bool isIdle = Enumerable.Range(0, 3).Any(axis => First(axis, own[axis]) == First(axis, own[axis] + 1));
        int[][] cubes = isIdle ? [[0], [0], [0]] : [.. Enumerable.Range(0, 3).Select(CubesAround)];
        MemoryBudget.Of(ranks).CheckMesh(grid.Size with { Nodes = (double)cubes[0].Length * cubes[1].Length * cubes[2].Length });
        var mesher = new BoxMesher(grid, cubes);
        int[] nodes = Tabulate(mesher.Nodes, 1, grid.NodeAt);
        int[] owners = Tabulate(mesher.Nodes, 1, (i, j, k) => (((BlockOf(2, k) * blocks[1]) + BlockOf(1, j)) * blocks[0]) + BlockOf(0, i));
        (Point low, Point high) = grid.Bounds;
        var whole =
            new WholeMesh(grid.CellCount, grid.NodeCount(1), low, high, grid.Periodic, false, grid.Periodic != Axes.None, Pieces: 1);
        int[] cells = Tabulate(cubes, grid.CellsPerCube, grid.CubeAt);
        return mesher.Build(
            new MeshPart(ranks, whole, cells, nodes, owners, new int[nodes.Length], degree => MeshFingerprint.Of(grid, degree)));
    }

    /// <summary>The blocks along each axis that leave the largest of them the fewest nodes, its ghosts included.</summary>
    private static int[] Blocks(BoxGrid grid, int count)
    {
        static IEnumerable<int> Divisors(int number) => Enumerable.Range(1, number).Where(divisor => number % divisor == 0);

        double Extent(int blocks, int axis) => Math.Ceiling((double)grid.Nodes(axis) / blocks) + (blocks > 1 ? 2 * Layers : 0);

        // Of equal choices the first wins, which cuts across x last. That keeps the runs of owned values long.
        return (from x in Divisors(count) from y in Divisors(count / x) select (int[])[x, y, count / x / y])
            .Where(blocks => blocks.AsSpan(grid.Dimension).IndexOfAnyExcept(1) < 0)
            .MinBy(blocks => blocks.Select(Extent).Aggregate((product, extent) => product * extent))!;
    }

    /// <summary>For each place of a block, some successive numbers, from a multiple of its own.</summary>
    private static int[] Tabulate(int[][] places, int each, Func<int, int, int, int> numberAt)
    {
        int[] table = new int[places[0].Length * places[1].Length * places[2].Length * each];
        for (int entry = 0; entry < table.Length; entry++)
        {
            (int row, int i) = Math.DivRem(entry / each, places[0].Length);
            (int k, int j) = Math.DivRem(row, places[1].Length);
            table[entry] = (each * numberAt(places[0][i], places[1][j], places[2][k])) + (entry % each);
        }

        return table;
    }
}
