using Metriplex.Assemblers;
using Metriplex.Cli.Accuracy;
using Metriplex.Spaces;

namespace Metriplex.Cli.Convergence;

/// <summary>The fields at the end of one run of a study, kept to compare with the finer runs.</summary>
/// <param name="simulation">The run.</param>
/// <param name="whole">If all ranks are to keep the whole of each field: the space on the whole mesh.</param>
internal sealed class Solution(Simulation simulation, LagrangeSpace? whole)
{
    private readonly LagrangeSpace space = whole ?? simulation.LocalSpace;
    private readonly (IFunctionSpace Space, double[] Dofs)[] fields = [.. simulation.Definition.Fields.Select(field => simulation[field])
        .Select(values => whole is null
            ? (values.Space.Functions, values.Vector.Span.ToArray())
            : (values.Space.Kind is { } kind ? MixedSpace.Create(whole, kind) : whole, values.Values.ToArray()))];

    /// <summary>The L² distance over all fields, relative to the finer run.</summary>
    public double DistanceTo(Simulation fine)
    {
        var total = default(SquaredNorms);
        foreach (var field in fine.Definition.Fields)
        {
            var values = fine[field];
            var (difference, mass) = (values.Space.NewVector(), fine.Assembler.Mass(values.Space).Matrix);
            (space == fine.LocalSpace ? fields[field.Index].Dofs : Refine(field.Index, values.Space.Functions)).CopyTo(difference.Span);
            difference.Add(-1, values.Vector);
            total += new SquaredNorms(mass.Quadratic(difference), mass.Quadratic(values.Vector));
        }

        return total.Relative;
    }

    // The spaces are nested, so the coarse fields are exact in the fine space; on a sphere, up to the shape of its cells.
    private double[] Refine(int field, IFunctionSpace fine) => fine is LagrangeSpace
        ? Interpolation.Of(fine, (point, _) => space.Evaluate(fields[field].Dofs, point))
        : Interpolation.FromInside(fine, (point, inside) => ValueAt(field, point, inside));

    private Point ValueAt(int field, Point point, Point inside)
    {
        var (coarse, dofs) = fields[field];
        var (cell, perCell) = (PointQueries.NearestCell(space.Mesh, inside).Cell, coarse.Element.DofCount);
        Span<double> barycentric = stackalloc double[4], value = stackalloc double[3];
        space.Mesh.Nearest(cell, point, barycentric);
        var basis = CellValues.Basis(coarse, cell, barycentric[..(space.Mesh.Dimension + 1)]);
        value.Clear();
        for (var entry = 0; entry < basis.Length; entry++)
        {
            value[entry / perCell] += basis[entry] * dofs[coarse.CellDofs[(cell * perCell) + (entry % perCell)]];
        }

        return new Point(value[0], value[1], value[2]);
    }
}
