using Metriplex.Assemblers;
using Metriplex.Formulas;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;
using Metriplex.Problems;
using Metriplex.Sides;

namespace Metriplex.Laws;

/// <summary>The quantities whose balance a scheme keeps.</summary>
internal enum SchemeKeeps
{
    LinearCasimirs,
    Quadratics,
    Everything,
}

/// <summary>Works out which of a model's laws hold for one scheme, mesh, set of sides and parameters.</summary>
/// <remarks>
/// The proofs cover the inside of the domain. What the boundary adds is found by trial on a disturbed state: a quantity whose
/// mixed variable is q changes at the rate q · (J b + G c), and by q times the reaction wherever an evolution equation is replaced.
/// </remarks>
internal sealed class LawFinder(
    Discretization problem, DirichletRows rows, SchemeKeeps scheme, Lazy<StateProbe> disturbed, Lazy<SideNames> names)
{
    // Fixed values such as sin (pi * x) vanish only to round-off.
    private const double ZeroOnSide = 1e-14;

    // A flux through a side is far above this share of the terms that cancel, and their round-off is far below it.
    private const double NoFlux = 1e-11;

    // A term of one sign on a side may have the other sign at single nodes, by up to this share of its largest.
    private const double StrayShare = 0.1;

    public List<Notice> Notices { get; } = [];

    private EquationStructure Structure => problem.Structure;

    /// <summary>The law of each of H, S and the Casimirs.</summary>
    public Law[] Find() => [.. problem.Kernels.Laws.Select(Find)];

    private Law Find(LawKernels kernels, int quantity)
    {
        bool isCasimir = quantity != problem.H?.Quantity && quantity != problem.S?.Quantity;
        bool isKeptInTime = scheme switch
        {
            SchemeKeeps.LinearCasimirs => isCasimir && !Structure.IsOn(kernels.AboveLinear),
            SchemeKeeps.Quadratics => !Structure.IsOn(kernels.AboveQuadratic),
            _ => true,
        };
        Law law = !isKeptInTime || Structure.IsOn(kernels.BySource) || Structure.IsOn(kernels.ByJ) || Structure.IsOn(kernels.ByTime)
            ? Law.Open
            : !Structure.IsOn(kernels.ByG) ? Law.Constant
            : Trend(kernels);
        return law == Law.Open || SidesAllow(law, quantity) ? law : Law.Open;
    }

    /// <summary>G changes S, and so any multiple of S, with one sign.</summary>
    private Law Trend(LawKernels kernels)
    {
        double multiple = Postfix.Constant(kernels.MultipleOfS, problem.Parameters);
        if (problem.Kernels.Sign is not { } sign || (sign.NeedsPlane && problem.Mesh.IsEmbedded) || multiple == 0
            || !double.IsFinite(multiple)
            || (scheme == SchemeKeeps.Quadratics && Structure.IsOn(kernels.AboveQuadratic)))
        {
            return Law.Open;
        }

        return sign.IsPositive == multiple > 0 ? Law.NeverFalls : Law.NeverRises;
    }

    private bool SidesAllow(Law law, int quantity)
    {
        // A multiple of S changes as S does, whose mixed variable may have other boundary conditions than its own.
        int tested = law == Law.Constant ? quantity : problem.S!.Quantity;
        var mixed = new Lazy<DofVector[]>(() => tested == problem.H?.Quantity ? disturbed.Value.H!.Mixed
            : tested == problem.S?.Quantity ? disturbed.Value.S!.Mixed
            : disturbed.Value.Interpolate(problem.Kernels.Laws[tested].Gradient));
        if (Enumerable.Range(0, problem.FieldCount).Any(field => IsFed(field, mixed)))
        {
            return false;
        }

        bool seamsMayLeak =
            problem.Kernels.MentionsPosition || (!problem.Mesh.Merging.ByTranslation && problem.Spaces.Fields.Any(space => space.IsVector));
        if (!problem.HasBoundary && !(problem.Mesh.IsPeriodic && seamsMayLeak))
        {
            return true;
        }

        // J is assembled skew, so it keeps H whatever the sides are.
        DiscreteForm? metric = law == Law.Constant ? problem.G
            : problem.Kernels.Sign!.BoundaryTerms is { } terms ? problem.Discretize(terms) : null;
        Leak? leak = (tested == problem.H?.Quantity ? null : FindLeak(problem.J, mixed, probe => probe.H!.Mixed, harmlessSign: 0))
            ?? FindLeak(metric, mixed, probe => probe.S!.Mixed, law == Law.Constant ? 0 : problem.Kernels.Sign!.IsPositive ? 1 : -1);
        if (leak is { IsHarmless: false })
        {
            Notices.Add(Explain(problem.Model.QuantityNames[quantity], leak));
        }

        return leak is null;
    }

    private bool IsFed(int field, Lazy<DofVector[]> mixed)
    {
        if (problem.HasMovingSide(field))
        {
            return mixed.Value[field].MaxNorm() != 0;
        }

        DofLayout layout = problem.Dofs.SpaceOf(field).Layout;
        if (!layout.OwnsAny(rows.Replaced(field)) || Structure.IsAtRest(field))
        {
            return false;
        }

        DofVector values = mixed.Value[field];
        double allowed = ZeroOnSide * values.MaxNorm();
        return layout.OwnsAny(rows.Replaced(field).Where(dof => !(Math.Abs(values[dof]) <= allowed)));
    }

    /// <summary>Where an operator changes a quantity most, or null if it does not change it.</summary>
    /// <remarks>A boundary term of G that only adds to the trend, as an outflow does, needs no notice.</remarks>
    private Leak? FindLeak(DiscreteForm? form, Lazy<DofVector[]> mixed, Func<StateProbe, DofVector[]> argumentOf, int harmlessSign)
    {
        if (form?.Reads.Any() != true)
        {
            return null;
        }

        StateProbe probe = disturbed.Value;
        DofVector[] argument = argumentOf(probe), rates = probe.Apply(form, argument);
        double change = 0, size = 0;
        for (int field = 0; field < rates.Length; field++)
        {
            change += mixed.Value[field].Dot(rates[field]);
            size += mixed.Value[field].AbsoluteDot(rates[field]);
        }

        if (!(Math.Abs(change) > NoFlux * size))
        {
            return null;
        }

        // The operator is its own adjoint up to a sign, so applied to q it leaves just the boundary term.
        DofVector[] boundaryTerm = probe.Apply(form, mixed.Value);
        (int Field, int Dof, double Rate)[] terms = [.. boundaryTerm.SelectMany((term, field) =>
            term.Layout.OwnedDofs.Select(dof => (field, dof, term[dof] * argument[field][dof])))];
        double Harm(double rate) => harmlessSign == 0 ? Math.Abs(rate) : -harmlessSign * rate;
        var worst = terms.DefaultIfEmpty().MaxBy(term => Harm(term.Rate));
        double harm = terms.Length > 0 ? Harm(worst.Rate) : double.NegativeInfinity;
        double largest = problem.Ranks.Max(terms.DefaultIfEmpty().Max(term => Math.Abs(term.Rate)));
        bool isHere = problem.Ranks.HasLeast(-harm), isHarmless = harmlessSign != 0 && problem.Ranks.Max(harm) <= StrayShare * largest;
        return new Leak(problem.Dofs.SpaceOf((int)problem.Ranks.Max(isHere ? worst.Field : 0)), isHere ? worst.Dof : null, isHarmless);
    }

    private Notice Explain(string quantity, Leak leak)
    {
        int[] dofs = leak.Dof is { } dof ? [dof] : [];
        (int, int)[] facets =
            [.. problem.BoundaryFacets.Where(facet => leak.Space.FacetDofs(facet.Cell, facet.Corner).Intersect(dofs).Any())];
        bool isOnSide = problem.Ranks.Any(facets.Length > 0);
        string start = $"'{quantity}' has a law in a closed domain, but none here:";
        return Notice.Note(isOnSide || !problem.Mesh.IsPeriodic
            ? $"{start} it crosses {(isOnSide ? names.Value.Describe(facets, "free side") : "a free side")}. "
                + "If it should not, make the side periodic, or fix there the field that carries it across."
            : $"{start} the model's formulas of position, or the components of a vector that turns, do not match across the periodic "
                + $"seam near {leak.Space.DescribeFirst(dofs)}. If it should have one, make those formulas periodic, or use walls there.");
    }

    /// <summary>Only the rank that owns the degree of freedom has it.</summary>
    private sealed record Leak(DiscreteSpace Space, int? Dof, bool IsHarmless);
}
