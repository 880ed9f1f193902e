using Metriplex.Kernels;
using Metriplex.Spaces;

namespace Metriplex.Assemblers;

/// <summary>Evaluates the basis functions of a mixed space, and their gradients, at points of the reference cell.</summary>
internal static class Tabulation
{
    /// <summary>At a rule that is exact to a degree, on the cell or on the facet opposite a corner.</summary>
    public static QuadratureTables AtRule(MixedSpace spaces, int degree, int? facet, bool forPolynomials)
    {
        QuadratureRule Create(int cell) =>
            forPolynomials ? QuadratureRule.ForPolynomials(cell, degree) : QuadratureRule.Create(cell, degree);
        int dimension = spaces.Mesh.Dimension;
        if (facet is not { } corner)
        {
            QuadratureRule rule = Create(dimension);
            return At(spaces, rule.Weights, rule.Barycentric);
        }

        QuadratureRule? onFacet = dimension > 1 ? Create(dimension - 1) : null;
        IEnumerable<double> Lift(double[] point) => [.. point[..corner], 0, .. point[corner..]];
        return At(spaces, onFacet?.Weights ?? [1], [.. (onFacet?.Barycentric ?? [1]).Chunk(dimension).SelectMany(Lift)]);
    }

    public static QuadratureTables AtPoint(MixedSpace spaces, double[] barycentric) => At(spaces, [1], barycentric);

    /// <summary>At one node of an element, where its own basis functions are exactly one or zero.</summary>
    public static QuadratureTables AtNode(MixedSpace spaces, DiscreteSpace space, int local)
    {
        QuadratureTables tables = AtPoint(spaces, space.Element.Node(local));
        Array.Clear(tables.Bases[space.Index], 0, space.Element.DofCount);
        tables.Bases[space.Index][local] = 1;
        return tables with { IsAtNodes = true };
    }

    /// <summary>At all nodes of an element, or all points of its moments, each with the weight one.</summary>
    public static QuadratureTables AtNodes(MixedSpace spaces, DiscreteSpace space)
    {
        DualBasis dual = space.Element.Dual;
        int points = dual.Barycentric.Length / (spaces.Mesh.Dimension + 1);
        QuadratureTables tables = At(spaces, [.. Enumerable.Repeat(1.0, points)], dual.Barycentric);
        double[] own = tables.Bases[space.Index];
        for (int point = 0; point < points && space.Element.Mapping == ElementMapping.Identity; point++)
        {
            Span<double> values = own.AsSpan(point * (own.Length / points), points);
            values.Clear();
            values[point] = 1;
        }

        return tables with { IsAtNodes = true, Dual = dual.Weights };
    }

    private static QuadratureTables At(MixedSpace spaces, double[] weights, double[] barycentric) =>
        new(weights, barycentric, Array.ConvertAll(spaces.Distinct, space => Basis(space.Element, spaces.Mesh.Dimension, barycentric)));

    private static double[] Basis(IFiniteElement element, int dimension, double[] barycentric)
    {
        List<double> tables = [];
        for (int first = 0; first < barycentric.Length; first += dimension + 1)
        {
            tables.AddRange(element.Tabulate(barycentric.AsSpan(first, dimension + 1)));
        }

        return [.. tables];
    }
}
