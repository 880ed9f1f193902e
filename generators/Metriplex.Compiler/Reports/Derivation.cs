using Metriplex.Compiler.Binding;
using Metriplex.Compiler.Calculus;
using Metriplex.Compiler.Diagnostics;
using Metriplex.Compiler.Lowering;
using Metriplex.Compiler.Tensors;
using Metriplex.Symbolics;

namespace Metriplex.Compiler.Reports;

/// <summary>The steps from a model's functionals to the integrands of its elements, in one notation.</summary>
internal sealed class Derivation
{
    private static readonly int[] ElementDegrees = [1, 2, 3];

    private readonly MixedSystem system;
    private readonly Notation notation;
    private readonly Phrasing phrasing;
    private readonly StrongEquations strong;
    private readonly (string Name, Functional Functional)[] functionals;
    private readonly Lazy<(Expr? J, Expr? G, Expr? Source)> whole;

    public Derivation(MixedSystem system, Notation notation)
    {
        (this.system, this.notation, functionals) = (system, notation, [.. system.Functionals]);
        phrasing = new Phrasing(system, notation);
        strong = new StrongEquations(system, notation, phrasing);
        VectorPhrases phrases = phrasing.Phrases;
        whole = new(() => (phrases.WeakForm("J", system.J), phrases.WeakForm("G", system.G), phrases.WeakForm("source", system.Source)));
    }

    public IEnumerable<Section> Sections()
    {
        static Section[] IfAny(string heading, IReadOnlyList<Equation> equations) => equations.Count > 0 ? [new(heading, equations)] : [];
        Section[] sections =
        [
            new("Functionals", [.. functionals.Select(entry =>
                new Equation(entry.Name, phrasing.Integral(entry.Functional.Density, forms => forms.Density(entry.Name))))]),
            new("Variational derivatives", [.. functionals.SelectMany(entry => strong.Variations(entry.Name, entry.Functional))]),
            new("Equations in strong form", strong.All()),
            new("Mixed weak form, for all test functions", [.. WeakForm()]),
            .. IfAny("Natural boundary conditions, on a free side", NaturalConditions()),
            new("Element integrands, with their quadrature degree for P1, P2 and P3", [.. Integrands()]),
        ];
        return [.. IfAny("Definitions", phrasing.Definitions()), .. sections];
    }

    /// <summary>The equations in strong form, and then the model's own names that they use.</summary>
    public IReadOnlyList<Equation> Summary() => [.. strong.All(), .. phrasing.Definitions()];

    /// <summary>The weak derivative of a functional by one field, with what it gains through the auxiliary fields.</summary>
    private static Expr Gradient(Functional functional, Variable field) => functional.Adjoints.Aggregate(
        Vary(functional.Density, field),
        (sum, adjoint) => sum + adjoint.Auxiliary.TestedWith(Vary(adjoint.Auxiliary.Constraint, field), adjoint.ValueFor));

    private static Expr Vary(Expr form, Variable field) => form.Linearise(jet => jet.Variable == field ? jet.Of(Companions.Test(field)) : null);

    private static Expr Row(Expr form, Unknown field) => form.Substitute(
        jet => jet.Kind == VariableKind.Test && !field.Components.Any(own => Companions.Test(own) == jet.Variable) ? Expr.Zero : null);

    /// <summary>The right side of the equation of a field's mixed variable, with the force that projects it.</summary>
    private (Expr Form, Func<TensorForms, Expr> Whole) MixedRow(string name, Functional functional, Unknown field)
    {
        bool projects = ConstraintForces.Projects(system, functional);
        return (
            Expr.Add(field.Components.Select(own => Gradient(functional, own)))
                + (projects ? Row(ConstraintForces.Form(system, name), field) : Expr.Zero),
            forms => forms.Gradient(name, field.Whole) + (projects ? forms.Row(forms.Force(name), field.Whole) : Expr.Zero));
    }

    private Expr Rates(Expr? j) =>
        Act(j, system.DeltaH) + Act(system.G, system.DeltaS) + (system.Source ?? Expr.Zero) + ConstraintForces.Form(system);

    private Equation[] NaturalConditions()
    {
        // A run refuses a strong-form J that has any other flux through a free side.
        Expr rates = Rates(Places.Everywhere(system.NaturalPartOfJ()) + Places.Marked(system.J ?? Expr.Zero));
        IEnumerable<Expr> WholeRates(TensorForms forms) => whole.Value is (var j, { } g, { } source)
            ? new[] { j, Places.Marked(j ?? Expr.Zero) }.Concat(forms.WeakForms("J")).OfType<Expr>()
                .Select(own => forms.Rates(own, g, source))
            : [];
        var conditions = new NaturalConditions(system.Model.Geometry, notation, phrasing);
        static string OfEquation(Variable function) => $"from the equation of {function.Name}";
        return
        [
            .. system.Unknowns.SelectMany(field => conditions.Of(field, rates, WholeRates, OfEquation)),
            .. from entry in functionals
               from field in system.Unknowns
               let row = MixedRow(entry.Name, entry.Functional, field)
               from condition in conditions.Of(
                   field, row.Form, forms => [row.Whole(forms)], own => $"from {Companions.Mixed(entry.Name, own).Name}")
               select condition,
            .. system.Auxiliaries.SelectMany(solved => solved.Unknown.Parts.SelectMany(part => conditions.Of(
                part, solved.Operator - solved.RightSide, forms => [forms.Operator(solved) - forms.RightSide(solved)], OfEquation))),
        ];
    }

    private Expr Act(Expr? form, IReadOnlyDictionary<Variable, Variable> mixed) =>
        Forms.Replace(form ?? Expr.Zero, system.Fields, Companions.Trial, field => mixed[field].Value);

    private string Quadrature(Expr integrand)
    {
        const string Modest = "degree 4, 6, 8 (2p + 2), unless mesh.quadrature sets it";
        Graded[] parts = integrand.Contains(VariableKind.Test)
            ? [.. system.Unknowns.Select(field => Terms.GradeForm(integrand, field))]
            : [Terms.GradeDensity(integrand)];
        Expr[] polynomials = [.. parts.Select(part => Terms.ShowDegree(part.Polynomial))];
        string exact =
            "degree " + string.Join(", ", ElementDegrees.Select(p => Wording.Number(polynomials.Max(part => part.DegreeInSpace(p)) ?? 0)));
        return parts.All(part => part.Other == Expr.Zero) ? exact + ": exact"
            : parts.All(part => part.Polynomial == Expr.Zero) ? "not polynomial: " + Modest
            : $"polynomial terms: {exact}, exact; the others: {Modest}";
    }

    /// <summary>The weighted product of a function that goes with a field, and its test function.</summary>
    private (Expr Form, Func<TensorForms, Expr> Whole) InnerProduct(Unknown field, Func<Variable, Variable> of) => (
        Expr.Add(field.Components.Select(own => system.Weight(own) * of(own).Value * system.Test[own].Value)),
        forms => forms.Weight(field.Whole) * forms.Dot(of(field.Whole).Value, Companions.Test(field.Whole).Value));

    private Equation Weak((Expr Form, Func<TensorForms, Expr> Whole) left, (Expr Form, Func<TensorForms, Expr> Whole) right) =>
        new(phrasing.Integral(left.Form, left.Whole), phrasing.Integral(right.Form, right.Whole));

    private Equation Evolution(Unknown field)
    {
        Expr test = Companions.Test(field.Whole).Value;
        Expr? weight = phrasing.Phrases.Find(system.Weight(field.Components[0]), forms => [forms.Weight(field.Whole)]);
        string tested = weight is null ? notation.Formula(system.Weight(field.Components[0]) * test) : phrasing.Write(weight * test);
        return new(notation.TestedTimeDerivative(field, tested), phrasing.Integral(
            Row(Rates(system.J), field),
            forms => whole.Value is ({ } j, { } g, { } source) ? forms.Row(forms.Rates(j, g, source), field.Whole) : null));
    }

    private Equation Held(Constraint constraint)
    {
        Expr test = Companions.Test(constraint.Multiplier.Whole).Value;
        Equation held = strong.Held(constraint);
        return constraint.IsOfFunctional ? held
            : held with { Left = phrasing.Integral(test * constraint.Formula, forms => test * forms.Formula(constraint)) };
    }

    private IEnumerable<Equation> WeakForm() =>
    [
        .. system.Unknowns.Select(Evolution),
        .. system.Model.Constraints.Select(Held),
        .. functionals.SelectMany(entry => system.Unknowns.Select(field =>
            Weak(InnerProduct(field, own => Companions.Mixed(entry.Name, own)), MixedRow(entry.Name, entry.Functional, field)))),
        .. functionals.Where(entry => ConstraintForces.Projects(system, entry.Functional))
            .SelectMany(entry => system.Model.Constraints.Select(constraint => strong.Allowed(constraint, entry.Name, isWeak: true))),
        .. system.Auxiliaries.Select(
            solved => Weak((solved.Operator, forms => forms.Operator(solved)), (solved.RightSide, forms => forms.RightSide(solved)))),
        .. from entry in functionals
           from adjoint in entry.Functional.Adjoints
           where adjoint.Multiple is null
           select Weak(
               (adjoint.Operator, forms => forms.Operator(adjoint, entry.Name)),
               (adjoint.RightSide, forms => forms.RightSide(adjoint, entry.Name))),
    ];

    private IEnumerable<Equation> Integrands()
    {
        var masses = system.Unknowns.Select(field => InnerProduct(field, Companions.Trial)).ToList();
        (string Name, Expr? Form, Func<TensorForms, Expr?> Whole)[] integrands =
        [
            ("M", Expr.Add(masses.Select(mass => mass.Form)), forms => Expr.Add(masses.Select(mass => mass.Whole(forms)))),
            ("J", system.J, _ => whole.Value.J),
            ("G", system.G, _ => whole.Value.G),
            .. functionals.SelectMany(entry => new (string, Expr?, Func<TensorForms, Expr?>)[]
            {
                (entry.Name, entry.Functional.Density, forms => forms.Density(entry.Name)),
                (
                    "grad" + entry.Name,
                    Expr.Add(system.Fields.Select(field => Gradient(entry.Functional, field))),
                    forms => Expr.Add(system.Unknowns.Select(field => forms.Gradient(entry.Name, field.Whole)))),
            }),
            ("source", system.Source, _ => whole.Value.Source),
            .. system.Recorded.Select(quantity =>
                (quantity.Name, (Expr?)quantity.Density, new Func<TensorForms, Expr?>(forms => forms.Density(quantity.Name)))),
        ];
        return
            from entry in integrands
            where entry.Form is not null
            from term in Places.Split(entry.Form!)
            where term.Density != Expr.Zero || !Places.OccurIn(entry.Form!)
            let place = term.Place is null ? "" : $"over {term.Place.Name}; "
            select new Equation(
                notation.Label(entry.Name),
                phrasing.Formula(term.Density, forms => entry.Whole(forms) is { } phrase ? Places.At(phrase, term.Place) : null),
                place + Quadrature(term.Density));
    }
}
