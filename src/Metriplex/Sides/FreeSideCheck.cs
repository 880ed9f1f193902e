using Metriplex.Assemblers;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;
using Metriplex.Meshes;
using Metriplex.Problems;
using Metriplex.Spaces;

namespace Metriplex.Sides;

/// <summary>Looks for boundary terms on the free sides that make J other than skew, or G other than symmetric.</summary>
/// <remarks>A strong-form J is then refused. A weak form runs with a warning, so that every case that ran before still does.</remarks>
internal sealed class FreeSideCheck(Discretization problem, DirichletRows rows, Lazy<StateProbe> disturbed, Lazy<SideNames> names)
{
    private const string Remedies =
        "For a wall, fix the field that carries the flux, such as the normal velocity, at 0; or write J in a weak form that is "
        + "skew at each point, with the derivative on the test function of what must not cross, as in 'integral (zu * dx vh - vu * "
        + "dx zh)' for h, or 'integral (omega * bracket v z)' for a vorticity. For a wall that moves, add its flux to that as a source "
        + "'over' the side. For an outflow, write J skew at each point too, and give the boundary term to G: with S = -H, transport at "
        + "the speed a needs 'over outlet (abs a * y * v / 2)' in the weak form of G. The manual's page on boundary conditions has both.";

    /// <summary>Gives the warnings.</summary>
    /// <exception cref="SetupException">A strong-form J has such a term.</exception>
    public List<Notice> Run()
    {
        SystemKernels kernels = problem.Kernels;
        if (Find(kernels.BoundaryFlux, probe => probe.H!.Mixed) is { } refused)
        {
            throw new SetupException(
                SetupSubject.Boundary,
                names.Value.Of(refused.Select(crossing => (crossing.Cell, crossing.Facet))).FirstOrDefault(),
                $"J leaves {Describe(refused)}, so its skew part would solve another problem. Make the side periodic, or say what "
                + $"it is. {Remedies}");
        }

        List<Notice> warnings = [];
        if (Find(kernels.WeakJFlux, probe => probe.H!.Mixed) is { } ofJ)
        {
            warnings.Add(Notice.Warning(
                $"J is skew only up to {Describe(ofJ)}. The run leaves that term out, so it does not solve the PDE as written. "
                + $"{Remedies}"));
        }

        if (Find(kernels.WeakGFlux, probe => probe.S!.Mixed) is { } ofG)
        {
            warnings.Add(Notice.Warning(
                $"G is symmetric only up to {Describe(ofG)}. The run keeps that term, which may feed the system. For a wall, move "
                + "the derivative by parts until the form is symmetric at each point, or fix the field there. For an outflow, write "
                + "the boundary term itself, such as 'over outlet (abs a * y * v / 2)'."));
        }

        if (Find(kernels.SourceFlux, _ => []) is { } ofSource)
        {
            warnings.Add(Notice.Warning(
                $"The source holds a second derivative of a coefficient, so it moves by parts. That leaves out {Describe(ofSource)}, and "
                + "the source's flux joins the natural condition. If that is meant, write the source in weak form. If not, give the "
                + "derivative as a coefficient of its own."));
        }

        return warnings;
    }

    /// <summary>This rank's crossings, or null if no rank has any.</summary>
    private Crossing[]? Find(FormPart? flux, Func<StateProbe, DofVector[]> argument)
    {
        bool IsFree(int cell, int facet, int field) =>
            problem.Dofs.SpaceOf(field).FacetDofs(cell, facet).Any(dof => rows.Evolves(field, dof));
        bool HasFreeSide(int field) => problem.OwnedFacets.Any(facet => IsFree(facet.Cell, facet.Corner, field));
        if (flux is null || !problem.Ranks.Any(Enumerable.Range(0, problem.FieldCount).Any(HasFreeSide)))
        {
            return null;
        }

        StateProbe probe = disturbed.Value;
        Crossing[] found = [.. FacetFlux.Crossings(problem, flux, probe, argument(probe))
            .Where(crossing => IsFree(crossing.Cell, crossing.Facet, crossing.Field) && ActsOnAFreeComponent(crossing))];
        return problem.Ranks.Any(found.Length > 0) ? found : null;
    }

    /// <summary>On a curved wall a node's normal is not quite that of its facets, so some of a normal flux looks tangential.</summary>
    private bool ActsOnAFreeComponent(Crossing crossing)
    {
        const double Negligible = 1e-8;
        DiscreteSpace space = problem.Dofs.SpaceOf(crossing.Field);
        if (space.Functions is not VectorSpace vectors)
        {
            return true;
        }

        int dimension = problem.Mesh.Dimension;
        double[] middle = [.. Enumerable.Range(0, dimension + 1).Select(corner => corner == crossing.Facet ? 0 : 1.0 / dimension)];
        Point normal = FacetNormals.At(problem.Mesh, CellPart.Facet(dimension, crossing.Cell, crossing.Facet), middle);
        double Tilt(int dof) =>
            problem.Fixed[crossing.Field].SidesAt(dof - (dof % vectors.Components), vectors.Components).Any(side => side.IsNormal)
                ? 2 * Math.Abs(vectors.Direction(dof).Dot(normal)) / normal.Length
                : 0;
        return space.FacetDofs(crossing.Cell, crossing.Facet).Any(dof => rows.Evolves(crossing.Field, dof)
            && Math.Abs(vectors.Direction(dof).Dot(crossing.ByComponent)) > (Negligible + Tilt(dof)) * crossing.Outflow);
    }

    private string Describe(Crossing[] crossings)
    {
        IEnumerable<string> fields =
            problem.Ranks.Concatenate<int>([.. crossings.Select(crossing => crossing.Field).Distinct()]).Distinct().Order()
                .Select(field => $"'{problem.Model.Fields[field].Name}'");
        string sides = names.Value.Describe([.. crossings.Select(crossing => (crossing.Cell, crossing.Facet))], "free side");
        return $"a boundary term for {string.Join(" and ", fields)} on {sides}";
    }
}
