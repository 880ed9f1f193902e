using Metriplex.Meshes;
using Metriplex.Spaces;

namespace Metriplex.IO;

/// <summary>A space cut open along its periodic seams: a node has one point for each of its images, so no cell spans a seam.</summary>
internal sealed class DrawnMesh
{
    /// <param name="space">The space.</param>
    /// <param name="hasJumps">Whether to cut it along all sides of its cells, so that each cell has its own points and nodes.</param>
    public DrawnMesh(LagrangeSpace space, bool hasJumps = false)
    {
        (Space, HasJumps) = (space, hasJumps);
        Mesh mesh = space.Mesh;
        if (hasJumps)
        {
            NodeOfPoint = CellPoints = [.. Enumerable.Range(0, space.CellNodes.Length)];
            Coordinates = new double[checked(3 * PointCount)];
            for (int point = 0; point < PointCount; point++)
            {
                var (cell, local) = Math.DivRem(point, space.NodesPerCell);
                NodeNumbering.Position(mesh, space.Element, cell, local).Store(Coordinates, point);
            }

            return;
        }

        if (space.Degree == 1)
        {
            (Coordinates, CellPoints, NodeOfPoint) = (mesh.Coordinates, mesh.Cells, mesh.Merging.NodeOfVertex);
            return;
        }

        (CellPoints, int[] entries) = NodeNumbering.Number(mesh, VertexMerging.None(mesh.Coordinates), space.Element);
        Coordinates = new double[3 * entries.Length];
        NodeOfPoint = new int[entries.Length];

        // A rank's part may keep a vertex that none of its cells has, as the position of a node whose image it holds.
        foreach (int point in Enumerable.Range(0, entries.Length).Where(point => entries[point] >= 0))
        {
            var (cell, local) = Math.DivRem(entries[point], space.NodesPerCell);
            NodeNumbering.Position(mesh, space.Element, cell, local).Store(Coordinates, point);
            NodeOfPoint[point] = space.CellNodes[entries[point]];
        }
    }

    public LagrangeSpace Space { get; }

    public bool HasJumps { get; }

    /// <summary>Three coordinates a point.</summary>
    public double[] Coordinates { get; }

    /// <summary>The points of each cell, in the element's order.</summary>
    public int[] CellPoints { get; }

    public int[] NodeOfPoint { get; }

    public int PointCount => NodeOfPoint.Length;

    public int NodeCount => HasJumps ? PointCount : Space.NodeCount;
}
