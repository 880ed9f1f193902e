using Metriplex.Assemblers;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;
using Metriplex.Meshes;
using Metriplex.Problems;

namespace Metriplex.Integrators.Budgets;

/// <summary>One fixed side's part of a reaction: at <c>Dof</c> it is the sum of <c>Weight</c> times the reaction at <c>From</c>.</summary>
internal sealed record SideShare(string Boundary, List<(int Dof, int From, double Weight)> Terms)
{
    /// <summary>The work of this part of a reaction against a function.</summary>
    public double Work(DofVector function, DofVector reaction) => Terms.Sum(term => function[term.Dof] * term.Weight * reaction[term.From]);
}

/// <summary>Divides the reactions at fixed nodes among the sides.</summary>
/// <remarks>
/// Where sides meet, a reaction is the sum of their fluxes. Each side takes what the flux at its own nodes nearby predicts, and the
/// rest is shared by the sizes of the facets. Giving it all to one side would leave each side's total only of first order.
/// </remarks>
internal static class SideShares
{
    /// <param name="problem">The problem.</param>
    /// <param name="field">The field whose space the reactions lie in.</param>
    /// <param name="owners">The side that fixed each degree of freedom with a reaction.</param>
    public static SideShare[] Of(Discretization problem, int field, SortedDictionary<int, SideValue> owners)
    {
        Dictionary<string, SideShare> shares =
            owners.Values.Select(side => side.Boundary).Distinct().ToDictionary(side => side, side => new SideShare(side, []));
        bool sidesMayMeet = shares.Count > 1 && problem.Mesh.Dimension > 1 && problem.Dofs.SpaceOf(field).IsPlain;
        ILookup<int, Facet> around = (sidesMayMeet ? Facets(problem, field, owners) : [])
            .SelectMany(facet => facet.Integrals.Select(node => (node.Dof, Facet: facet))).ToLookup(node => node.Dof, node => node.Facet);
        bool IsShared(int dof) => around[dof].DistinctBy(facet => facet.Side).Count() > 1;
        double Integral(int dof, IEnumerable<Facet> facets) =>
            facets.SelectMany(facet => facet.Integrals).Where(node => node.Dof == dof).Sum(node => node.Integral);

        // A facet in the corner of a face may have no node of its own, and then its neighbours serve.
        int[] OwnNodes(IGrouping<string, Facet> side)
        {
            int[] near = [.. NodesOf(side)];
            IEnumerable<Facet> further = near.SelectMany(dof => around[dof]).Where(facet => facet.Side == side.Key);
            return [.. (Array.TrueForAll(near, IsShared) ? NodesOf(further) : near).Where(dof => !IsShared(dof))];
        }

        foreach ((int dof, SideValue owner) in owners.Where(entry => problem.Dofs.SpaceOf(field).Layout.Owns(entry.Key)))
        {
            if (!IsShared(dof))
            {
                shares[owner.Boundary].Terms.Add((dof, dof, 1));
                continue;
            }

            IGrouping<string, Facet>[] sides = [.. around[dof].GroupBy(facet => facet.Side)];
            double PartOf(IEnumerable<Facet> side) => side.Sum(facet => facet.Measure) / around[dof].Sum(facet => facet.Measure);
            foreach (IGrouping<string, Facet> side in sides)
            {
                shares[side.Key].Terms.Add((dof, dof, PartOf(side)));
                int[] own = OwnNodes(side);
                double extent = own.Sum(near => Integral(near, around[near]));
                foreach (int near in extent > 0 ? own : [])
                {
                    double predicted = Integral(dof, side) / extent;
                    shares[side.Key].Terms.Add((dof, near, predicted));
                    Array.ForEach(sides, other => shares[other.Key].Terms.Add((dof, near, -predicted * PartOf(other))));
                }
            }
        }

        return [.. shares.Values.Where(share => share.Terms.Count > 0)];
    }

    private static IEnumerable<int> NodesOf(IEnumerable<Facet> facets) =>
        facets.SelectMany(facet => facet.Integrals).Select(node => node.Dof).Distinct();

    /// <summary>A facet that several sides hold belongs to the one that fixed most of its nodes.</summary>
    private static IEnumerable<Facet> Facets(Discretization problem, int field, SortedDictionary<int, SideValue> owners)
    {
        DiscreteSpace space = problem.Dofs.SpaceOf(field);
        return owners.Values.Distinct()
            .SelectMany(side => side.Parts.Select(part => (Side: side, Part: part)))
            .Where(held => int.PopCount(held.Part.Vertices) == problem.Mesh.Dimension && space.DofsOn(held.Part).All(owners.ContainsKey))
            .GroupBy(held => held.Part, held => held.Side)
            .Select(sides => (Part: sides.Key, Owner: sides.MaxBy(side => space.DofsOn(sides.Key).Count(dof => owners[dof] == side))!))
            .Select(facet => Integrate(problem, space, facet.Part, facet.Owner.Boundary));
    }

    private static Facet Integrate(Discretization problem, DiscreteSpace space, CellPart part, string side)
    {
        Mesh mesh = problem.Mesh;
        Point[] corners = [.. mesh.Cell(part.Cell).ToArray().Where((_, corner) => corner != part.OppositeVertex).Select(mesh.Vertex)];
        Point edge = corners[1].Minus(corners[0]);
        double measure = mesh.Dimension == 2 ? edge.Length : edge.Cross(corners[2].Minus(corners[0])).Length / 2;
        QuadratureTables rule = problem.Assembler.Rule(space.Element.Degree, part.OppositeVertex);
        int count = space.Element.DofCount, stride = (mesh.Dimension + 1) * count;
        double Mean(int local) => rule.Weights.Select((weight, point) => weight * rule.Bases[space.Index][(point * stride) + local]).Sum()
            / rule.Weights.Sum();
        IEnumerable<int> locals = Enumerable.Range(0, count).Where(local => (space.Element.Support(local) & ~part.Vertices) == 0);
        return new Facet(side, measure, [.. space.DofsOn(part).Zip(locals, (dof, local) => (dof, measure * Mean(local)))]);
    }

    /// <summary>A facet of a side, with the integral over it of the basis function of each of its nodes.</summary>
    private sealed record Facet(string Side, double Measure, (int Dof, double Integral)[] Integrals);
}
