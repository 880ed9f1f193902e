namespace Metriplex.Meshes;

/// <summary>Hashes a mesh's connectivity exactly, and its coordinates to about seven digits of its size.</summary>
/// <remarks>Checkpoints rely on it, so it must never change.</remarks>
internal sealed class MeshFingerprint
{
    private readonly double scale;
    private ulong hash;

    // The odd constants keep round sizes and coordinates away from the steps of the rounding.
    private MeshFingerprint(int dimension, int degree, (Point Low, Point High) bounds)
    {
        int exponent = Math.ILogB(bounds.High.Minus(bounds.Low).Length * 1.0471975511965976);
        (scale, hash) = (Math.ScaleB(1, 22 - exponent), StableHash.Add(StableHash.Add(StableHash.Add(0, dimension), degree), exponent));
    }

    /// <summary>That of the whole mesh, for which the ranks of a part must ask together.</summary>
    public static ulong Of(Mesh mesh, int degree)
    {
        if (mesh.Part is { Ranks: var ranks } part)
        {
            return ranks.Concatenate<ulong>(ranks.IsRoot ? [part.Fingerprint(degree)] : [])[0];
        }

        if (mesh.Grid is { } grid)
        {
            return Of(grid, degree);
        }

        var print = new MeshFingerprint(mesh.Dimension, degree, mesh.Bounds());
        for (int vertex = 0; vertex < mesh.VertexCount; vertex++)
        {
            print.Add(mesh.Vertex(vertex));
        }

        foreach (int vertex in mesh.Cells)
        {
            print.AddCorner(vertex, mesh.Merging.NodeOfVertex[vertex]);
        }

        for (int cell = 0; mesh.Bends is not null && cell < mesh.CellCount; cell++)
        {
            foreach (Point offset in mesh.Bends.Offsets(cell))
            {
                print.hash = StableHash.Add(print.hash, cell);
                print.Add(offset);
            }
        }

        return print.hash;
    }

    /// <summary>The same for a box, without building it.</summary>
    public static ulong Of(BoxGrid grid, int degree)
    {
        var print = new MeshFingerprint(grid.Dimension, degree, grid.Bounds);
        (int ticksX, int ticksY, int cubesX, int cubesY) = (grid.Ticks(0), grid.Ticks(1), grid.Cubes(0), grid.Cubes(1));
        for (int vertex = 0; vertex < ticksX * ticksY * grid.Ticks(2); vertex++)
        {
            print.Add(grid.Vertex(vertex % ticksX, vertex / ticksX % ticksY, vertex / ticksX / ticksY));
        }

        Span<(int Vertex, int Node)> corners = stackalloc (int, int)[1 << grid.Dimension];
        for (int cube = 0; cube < grid.CellCount / grid.CellsPerCube; cube++)
        {
            for (int corner = 0; corner < corners.Length; corner++)
            {
                int i = (cube % cubesX) + (corner & 1), j = (cube / cubesX % cubesY) + (corner >> 1 & 1);
                int k = (cube / cubesX / cubesY) + (corner >> 2);
                corners[corner] = ((((k * ticksY) + j) * ticksX) + i, grid.NodeAt(i, j, k));
            }

            foreach (byte corner in grid.Pattern)
            {
                print.AddCorner(corners[corner].Vertex, corners[corner].Node);
            }
        }

        return print.hash;
    }

    private void Add(Point point) =>
        hash = StableHash.Add(StableHash.Add(StableHash.Add(hash, Round(point.X)), Round(point.Y)), Round(point.Z));

    private void AddCorner(int vertex, int node) => hash = StableHash.Add(hash, (long)vertex << 32 | (uint)node);

    private long Round(double coordinate) => (long)Math.Floor((coordinate * scale) + 0.3183098861837907);
}
