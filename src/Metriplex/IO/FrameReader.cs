using System.Globalization;
using System.Net;
using System.Runtime.InteropServices;
using Metriplex.Meshes;

namespace Metriplex.IO;

/// <summary>Reads a run's frames, however many ranks wrote each, as values at the nodes of one drawn mesh.</summary>
internal sealed class FrameReader
{
    // A box that ranks share may be too large for one of them, so it is read at no more of its vertices than this.
    private const double MostVertices = 300_000;

    private readonly VtuFile? whole;
    private readonly Lazy<(int Cell, int Local, int Node)[]> sources;

    /// <param name="space">The space on the whole mesh.</param>
    /// <param name="hasJumps">Whether each cell of a frame has its own points.</param>
    /// <param name="mayThin">Whether a large box is to be read at only some vertices, and never built.</param>
    public FrameReader(LagrangeSpace space, bool hasJumps, bool mayThin)
    {
        if (mayThin && space.Mesh.Grid is { } grid && space.NodeCount > MostVertices)
        {
            double share = Math.Min(1, Math.Pow(MostVertices / grid.Size.Nodes, 1.0 / grid.Dimension));
            int[] cubes = [.. Enumerable.Range(0, grid.Dimension).Select(axis => Math.Max(1, (int)(share * grid.Cubes(axis))))];
            (Mesh, IsThinned) = (new DrawnMesh(new LagrangeSpace(grid.WithCubes(cubes))), true);
            sources = new(
                () => [.. Enumerable.Range(0, Mesh.NodeCount).Select(node => NearestCorner(grid, Mesh.Space.Mesh.Grid!, node)).Order()]);
            return;
        }

        whole = new VtuFile(Mesh = new DrawnMesh(space, hasJumps));
        sources = new(() => [.. Mesh.CellPoints
            .Select((point, entry) => (entry / space.NodesPerCell, entry % space.NodesPerCell, Node: Mesh.NodeOfPoint[point]))
            .DistinctBy(source => source.Node)]);
    }

    public DrawnMesh Mesh { get; }

    public bool IsThinned { get; }

    /// <exception cref="InvalidDataException">A file is damaged, or belongs to another space.</exception>
    public IEnumerable<(string Name, double[] Values)> Read(string path)
    {
        if (whole is not null && !PvtuFile.Is(path))
        {
            return whole.Read(path);
        }

        OrderedDictionary<string, double[]> fields = [];
        int found = PvtuFile.Pieces(path).Sum(piece => ReadPiece(piece, fields));
        return found == Mesh.NodeCount
            ? fields.Select(field => (field.Key, field.Value))
            : throw new InvalidDataException($"{path}: the pieces do not cover the mesh.");
    }

    private static (int Cell, int Local, int Node) NearestCorner(BoxGrid fine, BoxGrid coarse, int node)
    {
        (int[] cube, int corner) = (new int[3], 0);
        for (int axis = 0, rest = node; axis < fine.Dimension; rest /= coarse.Ticks(axis++))
        {
            int tick = (int)Math.Round((double)(rest % coarse.Ticks(axis)) * fine.Cubes(axis) / coarse.Cubes(axis));
            cube[axis] = Math.Min(tick, fine.Cubes(axis) - 1);
            corner |= (tick - cube[axis]) << axis;
        }

        (int cell, int local) = Math.DivRem(fine.Pattern.IndexOf((byte)corner), fine.Dimension + 1);
        return ((fine.CubeAt(cube[0], cube[1], cube[2]) * fine.CellsPerCube) + cell, local, node);
    }

    private static string Attribute(string line, string name) =>
        line.Split($" {name}=\"") is [_, var rest] ? WebUtility.HtmlDecode(rest.Split('"')[0]) : "";

    /// <summary>Writes the nodes that lie in a piece's cells, and gives their number.</summary>
    private int ReadPiece(string path, OrderedDictionary<string, double[]> fields)
    {
        string[] lines = VtuFile.IsWhole(path)
            ? File.ReadAllLines(path)
            : throw new InvalidDataException($"{path}: the frame is truncated.");
        string sizes = Array.Find(lines, line => line.StartsWith("<Piece ", StringComparison.Ordinal)) ?? "";
        int Count(string name) => int.TryParse(Attribute(sizes, name), CultureInfo.InvariantCulture, out int count)
            ? count
            : throw new InvalidDataException($"{path}: the frame is damaged.");
        int[]? Integers(string name, int count) =>
            Array.FindIndex(
                lines, line => line.StartsWith($"<DataArray type=\"Int32\" Name=\"{name}\"", StringComparison.Ordinal)) is >= 0 and var at
                ? Decode<int>(lines[at + 1], count)
                : null;

        (int points, int cells) = (Count("NumberOfPoints"), Count("NumberOfCells"));
        int perCell = Integers("offsets", cells)?[0] ?? 0;
        int[] cellPoints = Integers("connectivity", perCell * cells) ?? [];
        int[] numbers = Integers(VtuFile.CellNumbers, cells) ?? [.. Enumerable.Range(0, cells)];

        // Both lists ascend.
        List<(int Node, int Point)> matches = [];
        int cell = 0;
        foreach ((int wanted, int local, int node) in sources.Value)
        {
            while (cell < cells && numbers[cell] < wanted)
            {
                cell++;
            }

            (cell < cells && numbers[cell] == wanted && local < perCell ? matches : null)?.Add(
                (node, cellPoints[(cell * perCell) + local]));
        }

        foreach ((int at, string line) in lines.Index().Where(line => line.Item.StartsWith(VtuFile.FieldStart, StringComparison.Ordinal)))
        {
            int width = line.Contains(VtuFile.VectorMark, StringComparison.Ordinal) ? FrameValues.VectorComponents : 1;
            (string name, double[] values) = (Attribute(line, "Name"), Decode<double>(lines[at + 1], width * points));
            double[] target = fields[name] = fields.GetValueOrDefault(name) ?? new double[width * Mesh.NodeCount];
            matches.ForEach(match => Array.Copy(values, width * match.Point, target, width * match.Node, width));
        }

        return matches.Count;
    }

    private static T[] Decode<T>(string text, int count)
        where T : unmanaged
    {
        var values = new T[count];
        VtkEncoding.Read(text, MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }
}
