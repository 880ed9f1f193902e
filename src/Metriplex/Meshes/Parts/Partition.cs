namespace Metriplex.Meshes.Parts;

/// <summary>Gives each of some ranks its part of a mesh.</summary>
internal static class Partition
{
    /// <summary>Of a mesh that every rank has.</summary>
    public static Mesh PartOf(Mesh whole, Ranks ranks) => !ranks.AreSeveral ? whole
        : whole.Grid is { } grid ? BoxPartition.PartOf(grid, ranks)
        : new MeshCutter(whole, ranks.Count).PartOf(ranks.Rank, ranks);

    /// <summary>Of a mesh that only rank 0 has.</summary>
    public static Mesh Deal(Mesh? whole, Ranks ranks)
    {
        if (!ranks.AreSeveral)
        {
            return whole!;
        }

        MeshCutter? cutter = ranks.IsRoot ? new MeshCutter(whole!, ranks.Count) : null;
        Mesh? own = cutter?.PartOf(0, ranks);
        for (int rank = 1; rank < ranks.Count; rank++)
        {
            byte[][] packets = [.. Enumerable.Repeat<byte[]>([], ranks.Count)];
            packets[rank] = cutter is null ? [] : MeshPacket.Pack(cutter.PartOf(rank, ranks));
            byte[] received = ranks.Route(packets)[0];
            own = rank == ranks.Rank ? MeshPacket.Unpack(received, ranks) : own;
        }

        return own!;
    }
}
