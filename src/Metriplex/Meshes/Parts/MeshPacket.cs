using System.Runtime.InteropServices;

namespace Metriplex.Meshes.Parts;

/// <summary>A part of a mesh as the bytes that take it to its rank.</summary>
internal static class MeshPacket
{
    public static byte[] Pack(Mesh mesh)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        (MeshPart part, Rotation? rotation) = (mesh.Part!, mesh.Merging.Rotation);
        var header = new Header(
            part.Whole, mesh.Dimension, mesh.CoordinateCount, mesh.GeometryDegree, mesh.Branches, mesh.IsOrientable,
            rotation?.AxialPeriod, mesh.Regions.Count);
        writer.WriteValues([header]);
        Array.ForEach(
            [part.Cells, part.Nodes, part.Owners, part.PieceOf, mesh.Cells, mesh.Merging.NodeOfVertex], list => writer.WriteValues(list));
        writer.WriteValues(mesh.Coordinates);
        writer.WriteValues(rotation?.OnAxis ?? []);
        writer.WriteValues(
            [.. (rotation?.Motions ?? []).SelectMany(motion => new[] { motion.Turn.X, motion.Turn.Y, motion.Turn.Z, motion.Shift })]);
        writer.WriteValues(mesh.Bends?.Starts ?? []);
        writer.WriteValues(mesh.Bends?.AllOffsets ?? []);
        foreach ((string name, int[] cells) in mesh.Regions)
        {
            writer.Write(name);
            writer.WriteValues(cells);
        }

        WriteBoundaries(writer, mesh.Boundaries);
        return bytes.ToArray();
    }

    public static Mesh Unpack(byte[] packet, Ranks ranks)
    {
        using var reader = new BinaryReader(new MemoryStream(packet));
        Header header = reader.ReadValues<Header>()[0];
        int[] Numbers() => reader.ReadValues<int>();
        var part = new MeshPart(ranks, header.Whole, Numbers(), Numbers(), Numbers(), Numbers(), Fingerprint: _ => 0);
        (int[] cells, int[] nodeOfVertex, double[] coordinates) = (Numbers(), Numbers(), reader.ReadValues<double>());
        var rotation = new Rotation(reader.ReadValues<bool>(), header.AxialPeriod ?? default)
        {
            Motions =
                [.. reader.ReadValues<Point>().Chunk(4).Select(motion => (new OrthogonalMap(motion[0], motion[1], motion[2]), motion[3]))],
        };
        (int[] starts, Point[] offsets) = (Numbers(), reader.ReadValues<Point>());
        Dictionary<string, int[]> regions = Enumerable.Range(0, header.Regions).ToDictionary(_ => reader.ReadString(), _ => Numbers());
        var merging = new VertexMerging(nodeOfVertex, part.Nodes.Length, coordinates, header.AxialPeriod is null ? null : rotation);
        return new Mesh(header.Dimension, coordinates, cells, merging, ReadBoundaries(reader))
        {
            Bends = header.GeometryDegree > 1 ? new Bends(header.Dimension, header.GeometryDegree, starts, offsets) : null,
            CoordinateCount = header.CoordinateCount,
            Branches = header.Branches,
            IsOrientable = header.IsOrientable,
            Regions = regions,
            Part = part,
        };
    }

    private static void WriteBoundaries(BinaryWriter writer, Boundaries boundaries)
    {
        writer.WriteValues(boundaries[Boundaries.All]);
        writer.Write(boundaries.Hint ?? "");
        writer.Write(boundaries.Names.Count - 1);
        foreach (string name in boundaries.Names.SkipLast(1))
        {
            writer.Write(name);
            writer.WriteValues(boundaries[name]);
        }

        writer.Write(boundaries.Refusals.Count);
        foreach ((string name, string reason) in boundaries.Refusals)
        {
            writer.Write(name);
            writer.Write(reason);
        }
    }

    private static Boundaries ReadBoundaries(BinaryReader reader)
    {
        var boundaries = new Boundaries(reader.ReadValues<CellPart>()) { Hint = reader.ReadString() };
        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            boundaries.Add(reader.ReadString(), reader.ReadValues<CellPart>());
        }

        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            boundaries.Refuse(reader.ReadString(), reader.ReadString());
        }

        return boundaries;
    }

    private static void WriteValues<T>(this BinaryWriter writer, ReadOnlySpan<T> values)
        where T : struct
    {
        writer.Write(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values));
    }

    private static T[] ReadValues<T>(this BinaryReader reader)
        where T : struct
    {
        var values = new T[reader.ReadInt32()];
        reader.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    private readonly record struct Header(
        WholeMesh Whole, int Dimension, int CoordinateCount, int GeometryDegree, bool Branches, bool IsOrientable,
        Point? AxialPeriod, int Regions);
}
