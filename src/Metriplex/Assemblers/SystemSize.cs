using System.Numerics;
using Metriplex.Kernels;
using Metriplex.Spaces;

namespace Metriplex.Assemblers;

/// <summary>Counts the unknowns and matrix entries of a system in any spaces, from their elements alone, so before any is built.</summary>
internal static class SystemSize
{
    // By dimension: the mean number of cells around a vertex, an edge, and so on up to the cell itself.
    private static readonly double[][] CellsAround = [[2, 1], [6, 2, 1], [24, 36.0 / 7, 2, 1]];

    /// <summary>From below, since what lies on the boundary has fewer cells around it.</summary>
    /// <param name="dimension">That of the mesh.</param>
    /// <param name="cells">Its cells.</param>
    /// <param name="degree">That of plain scalars.</param>
    /// <param name="blocks">The space of each unknown, or null for a plain scalar.</param>
    /// <param name="hasMultiplier">Whether the model has a constraint.</param>
    public static SystemCounts Of(int dimension, double cells, int degree, SpaceKernels?[] blocks, bool hasMultiplier)
    {
        double Share(int support) => cells / CellsAround[dimension - 1][BitOperations.PopCount((uint)support) - 1];
        KeyValuePair<int, int>[] BySupport(IEnumerable<SpaceKernels?> kinds) =>
            [.. kinds.SelectMany(kind => Supports(dimension, degree, kind)).CountBy(support => support)];

        // Two degrees of freedom meet in all the cells around the least part of a cell that has them both.
        double Entries(KeyValuePair<int, int>[] counts) =>
            counts.Sum(row => counts.Sum(column => (double)row.Value * column.Value * Share(row.Key | column.Key)));
        KeyValuePair<int, int>[] all = BySupport(blocks);
        double unknowns = all.Sum(row => row.Value * Share(row.Key));
        return new(unknowns, Entries(all), Entries(BySupport(blocks.Distinct())), hasMultiplier);
    }

    /// <summary>Refuses, before its spaces are built, a model of which not even the increments and multipliers would fit.</summary>
    public static void CheckLeast(LagrangeSpace plain, SystemKernels kernels, int fields, int order)
    {
        SpaceKernels?[] own =
        [
            .. Enumerable.Range(0, fields).Concat(Enumerable.Range(fields + kernels.Auxiliaries.Length, kernels.Constraints.Length))
                .Select(unknown => kernels.UnknownSpaces.ElementAtOrDefault(unknown))
                .Select(index => index > 0 ? kernels.Spaces[index - 1] : null),
        ];
        if (Array.Exists(own, kind => kind is not null))
        {
            SpaceKernels?[] stages = [.. Enumerable.Repeat(own, (order + 1) / 2).SelectMany(stage => stage)];
            MemoryBudget.Of(plain.Mesh.Ranks).CheckSystem(
                Of(plain.Mesh.Dimension, plain.Mesh.CellCount, plain.Degree, stages, kernels.Constraints.Length > 0), order);
        }
    }

    private static IEnumerable<int> Supports(int dimension, int degree, SpaceKernels? kind)
    {
        static IEnumerable<int> All(IFiniteElement element) => Enumerable.Range(0, element.DofCount).Select(element.Support);
        IEnumerable<int> Nodal() => (kind?.Degree ?? degree) is > 0 and var own ? All(new LagrangeElement(dimension, own)) : [1];
        IEnumerable<int> Copies(IEnumerable<int> supports) =>
            supports.SelectMany(support => Enumerable.Repeat(support, kind?.Components ?? 1));
        return kind?.Family switch
        {
            SpaceFamily.Constant => [],
            SpaceFamily.Hcurl or SpaceFamily.Hdiv when dimension == 1 => [],
            SpaceFamily.Hcurl => All(CompatibleElement.Of(dimension, ElementMapping.Covariant, kind.Degree)),
            SpaceFamily.Hdiv => All(CompatibleElement.Of(dimension, ElementMapping.Contravariant, kind.Degree)),
            SpaceFamily.Discontinuous => Copies(Nodal().Select(_ => (2 << dimension) - 1)),
            _ => Copies(Nodal()),
        };
    }
}
