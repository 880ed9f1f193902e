using Metriplex.Assemblers;
using Metriplex.Cli.Input;
using Metriplex.IO.Text;
using Metriplex.Spaces;

namespace Metriplex.Cli.Cases;

/// <summary>Makes a field of the rows of a points file.</summary>
internal static class PointData
{
    // Coordinates that were rounded to two or three digits miss a fine mesh by many cells, but by little of its size.
    private const double RoundingReach = 0.01;

    private static readonly string[] Columns = ["x", "y", "z", "value"];

    /// <summary>Adds each row's value to the node nearest to it.</summary>
    public static double[] AddUp(string path, Place namedAt, LagrangeSpace space, WholeOrder order)
    {
        var values = new double[space.NodeCount];
        string[] needed = [.. Columns[..space.Mesh.CoordinateCount], "value"];
        foreach (var row in InputFile.Read(path, "points file", namedAt, file => NumberTable.Read(file, Columns, needed)).Rows)
        {
            var point = new Point(row.Values[0], row.Values[1], row.Values[2]);
            CheckIsNear(space.Mesh, point, new Place(path, row.Line));
            if (PointQueries.NearestNode(space, point, order.NumberOf) is { } node)
            {
                values[node] += row.Values[^1];
            }
        }

        return values;
    }

    private static void CheckIsNear(Mesh mesh, Point point, Place row)
    {
        var (_, distance, size, _) = PointQueries.NearestCell(mesh, point);
        var (low, high) = mesh.Locator.Bounds;
        if (distance > Math.Max(size, RoundingReach * high.Minus(low).Length))
        {
            throw row.Error(
                $"The point {point.Brief} of this row is outside the mesh, at a distance of {distance:G3}. " +
                $"The mesh lies between {low.Brief} and {high.Brief}. Check the units and the order of the columns, or remove the row.");
        }
    }
}
