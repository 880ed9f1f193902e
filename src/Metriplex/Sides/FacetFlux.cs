using Metriplex.Assemblers;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;
using Metriplex.Problems;

namespace Metriplex.Sides;

/// <summary>A boundary facet through which the equation of a field has a flux.</summary>
/// <param name="Cell">The cell.</param>
/// <param name="Facet">The corner that the facet lacks.</param>
/// <param name="Field">The field.</param>
/// <param name="Outflow">The flux along the outward normal, times the cell's measure.</param>
/// <param name="Share">Its magnitude as a share of the whole flux there and in the middle of the cell.</param>
internal readonly record struct Crossing(int Cell, int Facet, int Field, double Outflow, double Share)
{
    /// <summary>For a vector field, the outflow of each component. <see cref="Outflow"/> is then its length.</summary>
    public Point ByComponent { get; init; }

    public (int Cell, int Facet, int Field) Place => (Cell, Facet, Field);
}

/// <summary>Samples a flux at the middle of each boundary facet that this rank owns.</summary>
internal static class FacetFlux
{
    private const double Negligible = 1e-8;

    /// <param name="problem">The problem.</param>
    /// <param name="flux">A vector for each field, with a row for each component and axis.</param>
    /// <param name="probe">The state that the flux reads.</param>
    /// <param name="argument">The argument of its operator.</param>
    public static IEnumerable<Crossing> Crossings(Discretization problem, FormPart flux, StateProbe probe, DofVector[] argument)
    {
        int dimension = problem.Mesh.Dimension;
        DofVector[] inputs = [.. flux.Inputs.Select(slot => probe.Find(slot, argument))];
        KernelCall[] probes = [.. Enumerable.Range(0, dimension + 2).Select(facet => Probe(problem, flux, inputs, facet))];
        double[] values = new double[flux.Rows.Length], inside = new double[flux.Rows.Length], normal = new double[dimension];
        foreach ((int cell, int facet) in problem.OwnedFacets)
        {
            problem.Assembler.EvaluateCell(probes[facet], cell, probe.State.Time, values);
            problem.Assembler.EvaluateCell(probes[^1], cell, probe.State.Time, inside);
            CellGeometry.Facet(problem.Mesh, cell, facet, normal);
            for (int field = 0, first = 0; field < problem.FieldCount; first += problem.Spaces.Fields[field++].Element.Components)
            {
                double[] outflows = new double[3];
                double size = 0;
                for (int output = 0; output < values.Length; output++)
                {
                    int component = (flux.Rows[output] / dimension) - first;
                    if ((uint)component < problem.Spaces.Fields[field].Element.Components)
                    {
                        outflows[component] += values[output] * normal[flux.Rows[output] % dimension];
                        size += Math.Abs(values[output]) + Math.Abs(inside[output]);
                    }
                }

                Point vector = Point.At(outflows, 0);
                double outflow = problem.Spaces.Fields[field].IsVector ? vector.Length : outflows[0];
                if (Math.Abs(outflow) > Negligible * size)
                {
                    yield return new Crossing(cell, facet, field, outflow, Math.Abs(outflow) / size) { ByComponent = vector };
                }
            }
        }
    }

    /// <summary>Evaluates the flux at the middle of the facet opposite a corner, or of the cell if there is no such corner.</summary>
    private static KernelCall Probe(Discretization problem, FormPart flux, DofVector[] inputs, int facet)
    {
        int corners = problem.Mesh.Dimension + 1;
        double share = 1.0 / (facet < corners ? corners - 1 : corners);
        double[] point = [.. Enumerable.Range(0, corners).Select(corner => corner == facet ? 0 : share)];
        return problem.Assembler.BindScalars(flux, inputs, [], Tabulation.AtPoint(problem.Spaces, point));
    }
}
