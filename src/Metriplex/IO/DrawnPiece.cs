namespace Metriplex.IO;

/// <summary>What one rank writes of a drawn mesh: the cells that it owns, and their points.</summary>
/// <param name="Coordinates">Three for each point.</param>
/// <param name="CellPoints">The points of each cell.</param>
/// <param name="NodeOfPoint">The node of the drawn mesh at each point.</param>
/// <param name="CellNumbers">The number of each cell in the whole mesh, or null if this is the whole.</param>
internal sealed record DrawnPiece(double[] Coordinates, int[] CellPoints, int[] NodeOfPoint, int[]? CellNumbers)
{
    public static DrawnPiece Of(DrawnMesh drawn)
    {
        (Mesh mesh, int perCell) = (drawn.Space.Mesh, drawn.Space.NodesPerCell);
        if (mesh.Part is null)
        {
            return new DrawnPiece(drawn.Coordinates, drawn.CellPoints, drawn.NodeOfPoint, null);
        }

        int[] cells = [.. Enumerable.Range(0, mesh.CellCount).Where(mesh.Owns)];
        (int[] cellPoints, int[] numberFromOne) = (new int[cells.Length * perCell], new int[drawn.PointCount]);
        (List<double> coordinates, List<int> nodes) = ([], []);
        for (int entry = 0; entry < cellPoints.Length; entry++)
        {
            int point = drawn.CellPoints[(cells[entry / perCell] * perCell) + (entry % perCell)];
            if (numberFromOne[point] == 0)
            {
                coordinates.AddRange(drawn.Coordinates.AsSpan(3 * point, 3));
                nodes.Add(drawn.NodeOfPoint[point]);
                numberFromOne[point] = nodes.Count;
            }

            cellPoints[entry] = numberFromOne[point] - 1;
        }

        return new DrawnPiece([.. coordinates], cellPoints, [.. nodes], Array.ConvertAll(cells, mesh.WholeNumberOf));
    }
}
