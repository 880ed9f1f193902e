using Metriplex.Assemblers;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;
using Metriplex.Meshes;
using Metriplex.Spaces;

namespace Metriplex.Problems;

/// <summary>Takes from a constraint on a divergence what a field that slips along a curved wall lets through between its nodes.</summary>
/// <remarks>
/// Otherwise the pressure on the wall would push the field along it. That flux is lumped at each node, so a constant pressure
/// has no force at all, and the force of any other is right to second order.
/// </remarks>
internal sealed class CurvedSlipWalls
{
    // A free direction more than 15 degrees out of a side makes that side open, and its flux real.
    private const double LeastCrossing = 0.26;

    // Inside the mesh, quadrature leaves a divergence less than this share of the terms of a constant's force.
    private const double DivergenceShare = 1e-3;

    private readonly Discretization problem;
    private readonly int field;
    private readonly DiscreteSpace multipliers;
    private readonly HashSet<int> onBoundary = [];

    // For each free degree of freedom on such a wall: the multiplier's basis at its node.
    private readonly Dictionary<int, (int Dof, double Value)[]> slipping = [];

    private CurvedSlipWalls(Discretization problem, int field, VectorSpace vectors, DiscreteSpace multipliers)
    {
        (this.problem, this.field, this.multipliers) = (problem, field, multipliers);
        (Mesh mesh, IFiniteElement element, FixedValues given) = (problem.Mesh, vectors.Element, problem.Fixed[field]);
        HashSet<CellPart> walls =
            [.. given.Dofs.Select(given.SideAt).Distinct().Where(side => side.IsNormal).SelectMany(side => side.Parts)];
        HashSet<int> openNodes = [];
        foreach (CellPart facet in problem.BoundaryFacets.Select(facet => CellPart.Facet(mesh.Dimension, facet.Cell, facet.Corner)))
        {
            foreach (int local in Enumerable.Range(0, element.DofCount).Where(local => (element.Support(local) & ~facet.Vertices) == 0))
            {
                int dof = vectors.CellDofs[(facet.Cell * element.DofCount) + local];
                double[] node = vectors.Nodes.Element.Node(local % vectors.Nodes.Element.DofCount);
                bool Crosses(Point normal) => Math.Abs(vectors.Direction(dof).Dot(normal)) > LeastCrossing * normal.Length;
                onBoundary.Add(dof);
                if (given.Holds(dof))
                {
                    continue;
                }

                if (walls.Contains(facet) && mesh.IsBent(facet.Cell))
                {
                    slipping[dof] = BasisAt(facet.Cell, node);
                }
                else if (!walls.Contains(facet) && Crosses(FacetNormals.At(mesh, facet, node)))
                {
                    openNodes.Add(dof / vectors.Components);
                }
            }
        }

        slipping = slipping.Where(dof => !openNodes.Contains(dof.Key / vectors.Components)).ToDictionary();
    }

    /// <summary>Changes the matrices of a constraint's forms, for each of its fields that has such walls.</summary>
    public static void Seal(Discretization problem, DiscreteConstraint constraint)
    {
        if (problem.Mesh.Bends is null || constraint.IsOfFunctional || constraint.Space.Element.Mapping != ElementMapping.Identity)
        {
            return;
        }

        foreach (int field in constraint.Fields)
        {
            if (problem.Spaces.Fields[field].Functions is VectorSpace { IsVector: true } vectors
                && new CurvedSlipWalls(problem, field, vectors, constraint.Space) is var walls
                && problem.Spaces.Fields[field].Layout.OwnsAny(walls.slipping.Keys) && walls.IsDivergence(constraint.Force))
            {
                walls.Seal(constraint.Force, term => term.Row == field, isForce: true);
                walls.Seal(constraint.Value, term => term.Column.Matches(new Slot(Role.Field, field)), isForce: false);
                walls.Seal(constraint.Tangent, term => term.Column.Matches(new Slot(Role.Trial, field)), isForce: false);
            }
        }
    }

    private (int Dof, double Value)[] BasisAt(int cell, double[] barycentric)
    {
        double[] values = new double[multipliers.Element.DofCount];
        multipliers.Element.Evaluate(barycentric, values);
        return [.. values.Select((value, local) => (multipliers.Functions.CellDofs[(cell * values.Length) + local], value))];
    }

    /// <summary>Whether a constant multiplier has a force only on the boundary.</summary>
    private bool IsDivergence(DiscreteForm force)
    {
        ScaledMatrix[] terms = [.. force.Linear.Where(term => term.Row == field).Select(term => term.Operator)];
        double Sum(int dof) => terms.Sum(term => term.Scale * term.Matrix.RowSums[dof]);
        double largest =
            problem.Ranks.Max(terms.Select(term => Math.Abs(term.Scale) * Vectors.MaxNorm(term.Matrix.Values)).DefaultIfEmpty().Max());
        return problem.Ranks.All(problem.Spaces.Fields[field].Layout.OwnedDofs
            .All(dof => onBoundary.Contains(dof) || problem.Fixed[field].Holds(dof) || Math.Abs(Sum(dof)) <= DivergenceShare * largest));
    }

    private void Seal(DiscreteForm form, Func<LinearTerm, bool> readsField, bool isForce)
    {
        DiscreteSpace space = problem.Spaces.Fields[field];
        SparsityPattern ofForce = problem.Assembler.Matrices(space, multipliers).Pattern;
        MatrixPool pool = isForce ? problem.Assembler.Matrices(space, multipliers) : problem.Assembler.Matrices(multipliers, space);
        int Place(int dof, int multiplier) => isForce ? ofForce.Find(dof, multiplier) : pool.Pattern.Find(multiplier, dof);
        foreach ((int index, LinearTerm term) in form.Linear.Index().Where(term => readsField(term.Item)).ToArray())
        {
            double[] values = Array.ConvertAll(term.Operator.Matrix.Values, value => term.Operator.Scale * value);
            foreach ((int dof, (int Dof, double Value)[] basis) in slipping)
            {
                double flux = ofForce.Row(dof).ToArray().Sum(multiplier => values[Place(dof, multiplier)]);
                Array.ForEach(basis, function => values[Place(dof, function.Dof)] -= flux * function.Value);
            }

            form.Linear[index] = term with { Operator = pool.Add(values) ?? term.Operator };
        }
    }
}
