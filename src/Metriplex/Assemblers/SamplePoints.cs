using Metriplex.Formulas;
using Metriplex.Kernels;

namespace Metriplex.Assemblers;

/// <summary>Points of the domain at which a formula of time is watched.</summary>
/// <remarks>Every rank gets them all, and so judges a step as the others do.</remarks>
internal static class SamplePoints
{
    // Ranks that share a mesh of more cells watch only so many.
    private const int MostSharedCells = 2_000_000;

    /// <summary>The quadrature points of some measures, or the centres if those would be too many. Each measure counts alike.</summary>
    /// <param name="assembler">Has the cells.</param>
    /// <param name="measures">The measures.</param>
    /// <param name="budget">Roughly the most points that are worth having.</param>
    /// <param name="needsEveryCell">Whether to pass that number rather than to skip cells.</param>
    /// <param name="includes">Picks among the cells, given with their facets.</param>
    public static WeightedPoint[] Of(
        Assembler assembler, IEnumerable<Measure> measures, int budget, bool needsEveryCell, Func<int, int?, bool>? includes = null)
    {
        IEnumerable<int?> FacetsOf(Measure measure) =>
            measure.Kind == MeasureKind.Facets ? Enumerable.Range(0, assembler.Spaces.Mesh.Dimension + 1).Cast<int?>() : [null];

        WeightedPoint[] OfMeasure(Measure measure) =>
            Normalized([.. FacetsOf(measure).SelectMany(facet => In(assembler, measure, facet, budget, needsEveryCell, includes))]);
        return Normalized([.. measures.SelectMany(OfMeasure)]);
    }

    private static WeightedPoint[] Normalized(WeightedPoint[] points)
    {
        double total = points.Sum(point => point.Weight);
        return Array.ConvertAll(points, point => point with { Weight = point.Weight / total });
    }

    private static IEnumerable<WeightedPoint> In(
        Assembler assembler, Measure measure, int? facet, int budget, bool needsEveryCell, Func<int, int?, bool>? includes)
    {
        (Mesh mesh, CellSet? cells) = (assembler.Spaces.Mesh, Array.Find(assembler.CellsOf(measure), set => set.Facet == facet));
        int[] included = [.. Enumerable.Range(0, cells?.Count ?? 0)
            .Where(index => mesh.Owns(cells!.Cell(index)) && includes?.Invoke(cells.Cell(index), facet) != false)];
        int corners = mesh.Dimension + 1, count = (int)mesh.Ranks.Sum(included.Length);
        if (count == 0)
        {
            return [];
        }

        QuadratureTables fine = assembler.Rule((2 * assembler.Spaces.Degree) + 2, facet);
        QuadratureTables rule = (long)fine.Weights.Length * count <= budget ? fine : assembler.Rule(1, facet);
        int stride = !needsEveryCell ? Math.Max(1, count / budget) : mesh.Part is null ? 1 : 1 + (count / MostSharedCells);
        List<(int Cell, WeightedPoint Point)> points = [];
        for (int next = 0; next < included.Length; next += stride)
        {
            for (int point = 0, cell = cells!.Cell(included[next]); point < rule.Weights.Length; point++)
            {
                Point position = mesh.PointIn(cell, rule.Barycentric.AsSpan(point * corners, corners));
                points.Add((mesh.WholeNumberOf(cell), new WeightedPoint(position, cells.MeasureOf(included[next]) * rule.Weights[point])));
            }
        }

        return mesh.Ranks.Concatenate<(int Cell, WeightedPoint Point)>([.. points]).OrderBy(point => point.Cell)
            .Select(point => point.Point);
    }
}
