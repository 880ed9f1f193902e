namespace Metriplex.Meshes;

/// <summary>What a part cannot tell of the whole mesh.</summary>
/// <param name="CellCount">Its cells.</param>
/// <param name="NodeCount">Its vertices, with periodic images counted once.</param>
/// <param name="Low">Its least coordinates.</param>
/// <param name="High">Its greatest.</param>
/// <param name="Wraps">The axes along which it repeats.</param>
/// <param name="IsCurved">As <see cref="Mesh.IsCurved"/>.</param>
/// <param name="IsPeriodic">Whether it has a seam.</param>
/// <param name="Pieces">Its connected components.</param>
internal readonly record struct WholeMesh(
    int CellCount, int NodeCount, Point Low, Point High, Axes Wraps, bool IsCurved, bool IsPeriodic, int Pieces);

/// <summary>How one rank's mesh lies in the whole. Its cells and nodes keep the order that they have there.</summary>
/// <remarks>
/// It has two layers of cells around the nodes that it owns. The first completes their equations. The second lets it work out for the
/// first all that their owners do: fixed values, normals and orientations. A rank that owns nothing holds one cell as a ghost.
/// </remarks>
/// <param name="Ranks">The processes that share the mesh.</param>
/// <param name="Whole">The mesh.</param>
/// <param name="Cells">The number there of each cell.</param>
/// <param name="Nodes">Likewise of each node.</param>
/// <param name="Owners">The rank that owns each node.</param>
/// <param name="PieceOf">The connected component of each node.</param>
/// <param name="Fingerprint">Gives, on rank 0, that of the whole mesh with a degree.</param>
internal sealed record MeshPart(
    Ranks Ranks, WholeMesh Whole, int[] Cells, int[] Nodes, int[] Owners, int[] PieceOf, Func<int, ulong> Fingerprint);
