using Metriplex.Assemblers;
using Metriplex.Kernels;
using Metriplex.Meshes;
using Metriplex.Problems;
using Metriplex.Spaces;

namespace Metriplex.Sides;

/// <summary>Tells a user where on the boundary something is.</summary>
internal sealed class SideNames
{
    private const int MostNames = 6;

    private readonly Discretization problem;
    private readonly Dictionary<CellPart, string> names = [];

    public SideNames(Discretization problem)
    {
        this.problem = problem;
        foreach (string name in problem.Mesh.BoundaryNames.Except([Boundaries.All]).OrderBy(name => name.All(char.IsAsciiDigit)))
        {
            Array.ForEach(problem.Mesh.Boundaries[name], part => names.TryAdd(part, name));
        }
    }

    /// <summary>The names of some facets, of which each rank lists those that it owns, in the order in which the mesh has them.</summary>
    public string[] Of(IEnumerable<(int Cell, int Facet)> facets) => [.. problem.Ranks
        .Union(facets.Select(facet => names.GetValueOrDefault(CellPart.Facet(problem.Mesh.Dimension, facet.Cell, facet.Facet)))
            .OfType<string>())
        .OrderBy(name => problem.Mesh.BoundaryNames.TakeWhile(other => other != name).Count())];

    /// <summary>Such as "the sides 'xmin' and 'xmax'", or a position if the facets have no name.</summary>
    /// <remarks>Each rank lists the facets that it owns.</remarks>
    public string Describe(IReadOnlyList<(int Cell, int Facet)> facets, string kind = "side")
    {
        string[] sides = [.. Of(facets).Take(MostNames).Select(name => $"'{name}'")];
        DiscreteSpace space = problem.Spaces.Distinct[0];
        string? Position() =>
            problem.Ranks.First(facets is [var (cell, facet), ..] ? space.Describe(space.FacetDofs(cell, facet).First()) : null);
        return sides switch
        {
            [] => $"the {kind} at {Position()}",
            [var only] => $"the {kind} {only}",
            _ => $"the {kind}s {string.Join(", ", sides[..^1])} and {sides[^1]}",
        };
    }

    /// <summary>The sides that some degrees of freedom of a function cover, or else their first position.</summary>
    public string Describe(Slot function, IReadOnlyCollection<int> dofs)
    {
        HashSet<int> set = [.. dofs];
        DiscreteSpace space = problem.Spaces.Of(function);

        // A side may fix only some components of a vector.
        bool Covers(int[] own) => own.Length > 0
            && own.Count(set.Contains) * (space.Functions is VectorSpace { Components: var count } ? count : 1) >= own.Length;
        (int, int)[] covered = [.. problem.OwnedFacets.Where(facet => Covers([.. space.FacetDofs(facet.Cell, facet.Corner)]))];
        return problem.Ranks.Any(covered.Length > 0) ? Describe(covered) : $"the side at {space.DescribeFirst(dofs)}";
    }
}
