using Metriplex.Compiler.Binding;
using Metriplex.Compiler.Calculus;
using Metriplex.Compiler.Structure;
using Metriplex.Symbolics;

namespace Metriplex.Compiler.Lowering;

/// <summary>A <c>where</c> clause with the name that it constrains.</summary>
internal sealed record LoweredCondition(Condition Source, string Subject, Part Margin);

/// <summary>The inner product of a field with a weight, the weight's degree in the state, and the test that it is positive.</summary>
internal sealed record LoweredWeight(IReadOnlyList<Part> Form, int? Degree, LoweredCondition IsPositive);

/// <summary>A mixed system cut into the parts that become kernels. It is the same for every element degree.</summary>
internal sealed class LoweredSystem
{
    // Past this degree, exact averages along a step would need more points than refining them does.
    private const int MostExactDegree = 16;

    private readonly Dictionary<Variable, int?> degrees = [];
    private readonly LoweredGradients gradients;

    public LoweredSystem(ModelAnalysis model, CheckedSystem system)
    {
        System = system;
        Functions = new FunctionTable(system);
        foreach (Auxiliary auxiliary in system.Auxiliaries)
        {
            int? degree = auxiliary.OperatorReadsState ? null : DegreeInState(auxiliary.RightSide, 0);
            auxiliary.Variables.ToList().ForEach(component => degrees[component] = degree);
        }

        Auxiliaries = [.. system.Auxiliaries.Select(auxiliary => new LoweredAuxiliary(auxiliary, system))];
        Constraints = [.. system.Model.Constraints.Select(held => new LoweredConstraint(held, system, ExactDegree(held.Formula)))];
        gradients = new LoweredGradients(system, Auxiliaries, Functions);
        Weights = system.Model.Weights.Count == 0 ? [] : [.. system.Unknowns.Select(LowerWeight)];
        H = system.H is null ? null : Lower("H", system.H, system.DeltaH);
        S = system.S is null ? null : Lower("S", system.S, system.DeltaS);
        J = Operator("J", system.J);
        G = Operator("G", system.G);
        BoundaryTermsOfG = system.Verdicts.Sign?.BoundaryTerms is { } square ? Operator("BoundaryTermsOfG", Polarised(square)) : null;
        Source = system.Source is null ? [] : LowerSource(system.Source);
        Quantities = WeakForms.Integrals("Quantities", Integrated(system));
        Derived = new LoweredDerived(system, Functions);
        Sides = new LoweredSides(system, Functions);
        Laws = LoweredLaws.Of(system, Functions, casimir => gradients.OfCasimir(casimir, ExactDegree(casimir.Density)));
        SingularTerms = Lowering.SingularTerms.Of(system);
        Switches = Lowering.SingularTerms.Switches(system, Functions);
        int?[] fields = [Applied(system.J, H), Applied(system.G, S)];
        bool isPolynomial = !fields.Contains(null) && !system.Model.Weights.Values.Any(system.DependsOnState);
        VectorFieldDegree = !isPolynomial || fields.Max() > MostExactDegree ? null : fields.Max();
        ParameterConditions = [.. model.ParameterConditions.Select(condition => Lower(condition, [.. model.Parameters.Select(parameter => parameter.Variable)]))];
        FieldConditions = [.. system.FieldConditions.Select(condition => Lower(condition, system.Fields))];
        CoefficientConditions =
            [.. system.Model.CoefficientConditions.Select(stated => Violation(stated.Condition, stated.Coefficient.Name))];
    }

    public CheckedSystem System { get; }

    public IReadOnlyList<LoweredAuxiliary> Auxiliaries { get; }

    public IReadOnlyList<LoweredConstraint> Constraints { get; }

    public FunctionTable Functions { get; }

    /// <summary>One for each field, or none if no field has a weight.</summary>
    public IReadOnlyList<LoweredWeight?> Weights { get; }

    public LoweredGradient? H { get; }

    public LoweredGradient? S { get; }

    public IReadOnlyList<Part> J { get; }

    public IReadOnlyList<Part> G { get; }

    /// <summary>The terms that keep G from having a sign at each point, if they make a divergence.</summary>
    public IReadOnlyList<Part>? BoundaryTermsOfG { get; }

    public IReadOnlyList<Part> Source { get; }

    public IReadOnlyList<Part> Quantities { get; }

    public LoweredDerived Derived { get; }

    public LoweredSides Sides { get; }

    public IReadOnlyList<LoweredLaw> Laws { get; }

    public IReadOnlyList<SingularTerm> SingularTerms { get; }

    public IReadOnlyList<SingularTerm> Switches { get; }

    public int? VectorFieldDegree { get; }

    public IReadOnlyList<LoweredCondition> ParameterConditions { get; }

    public IReadOnlyList<LoweredCondition> FieldConditions { get; }

    public IReadOnlyList<LoweredCondition> CoefficientConditions { get; }

    /// <summary>The recorded quantities that are integrals of the fields, each with its column.</summary>
    public static IEnumerable<Row> Integrated(MixedSystem system) => system.Functionals
        .Select(entry => (entry.Name, entry.Functional.Density))
        .Concat(system.Recorded.Select(quantity => (quantity.Name, quantity.Density)))
        .Select(quantity => new Row(system.QuantityNames.ToList().IndexOf(quantity.Name), quantity.Name, quantity.Density))
        .OrderBy(row => row.Index);

    private LoweredCondition Lower(Condition condition, IReadOnlyList<Variable> declared)
    {
        Variable subject = declared.LastOrDefault(variable => condition.Expr.Contains(variable)) ?? declared[0];
        string name = subject.Kind == VariableKind.Field ? Functions[subject].Unknown.Name : subject.Name;
        return new(condition, name, Functions.AtNodes("Condition", [condition.Expr]));
    }

    /// <summary>A condition at the quadrature points, as an integral that is zero only where it holds.</summary>
    private static LoweredCondition Violation(Condition condition, string subject)
    {
        Expr violation = condition.IsStrict ? Choice.If(condition.Expr, 0, 1) : Choice.If(-condition.Expr, 1, 0);
        return new(condition, subject, new Part("Violation", PartKind.Probe, false, [new Row(0, "violation", violation)]));
    }

    /// <summary>The symmetric bilinear form that belongs to a quadratic one.</summary>
    private Expr Polarised(Expr square)
    {
        Variable? FieldOf(Symbol trial) => System.Fields.FirstOrDefault(field => System.Trial[field] == trial.Variable);
        return square.Linearise(jet => FieldOf(jet) is { } field ? jet.Of(System.Test[field]) / 2 : null);
    }

    private (Unknown Test, Graded Form)[] Rows(Expr form) => [.. System.Unknowns.Select(field => (field, Terms.GradeForm(form, field)))];

    private IReadOnlyList<Part> Operator(string name, Expr? form)
    {
        if (form is null)
        {
            return [];
        }

        (Unknown Test, Graded Form)[] rows = Rows(form);
        Expr AsTrial(Expr half, Unknown field) => Forms.Rename(half, Part.Tests(field.Space), field.Companion(Companions.Trial).Components);
        HashSet<Symbol> Jets(Func<Graded, Expr> half) => [.. rows.SelectMany(row =>
            half(row.Form).Symbols().Where(Forms.IsArgument).Select(jet => (Symbol)AsTrial(jet, row.Test)))];

        // Skewness, a sign or G b = 0 may rest on terms that cancel at each point, unless the halves act on different jets.
        bool halvesMayCancel = Jets(row => row.Polynomial).Overlaps(Jets(row => row.Other));
        return WeakForms.WithPartners(WeakForms.Parts(name, rows), halvesMayCancel ? [.. rows.Select(row => row.Form.Polynomial)] : []);
    }

    /// <summary>A reaction keeps a total only if its terms in the several equations cancel at each point.</summary>
    private IReadOnlyList<Part> LowerSource(Expr form)
    {
        (Unknown Test, Graded Form)[] rows = Rows(form);
        Expr[] partners = System.DependsOnState(form) ? [.. rows.Select(row => row.Form.Polynomial)] : [];
        return WeakForms.WithPartners(WeakForms.Parts("Source", rows), partners);
    }

    private LoweredWeight? LowerWeight(Unknown field)
    {
        if (!System.Model.Weights.TryGetValue(field.Components[0], out Expr? weight))
        {
            return null;
        }

        Expr product =
            Expr.Add(field.Components.Zip(Part.Tests(field.Space), (component, test) => System.Trial[component].Value * test.Value));
        return new LoweredWeight(
            WeakForms.Parts("Weight_" + field.Name, [(field, Terms.GradeDensity(weight).Map(half => half * product))]),
            ExactDegree(weight),
            Violation(new Condition(Display.Text(weight, System), weight, IsStrict: true), field.Name));
    }

    private LoweredGradient Lower(string name, Functional functional, IReadOnlyDictionary<Variable, Variable> mixed)
    {
        // Terms with different rules do not cancel on the mesh.
        bool hasOneRule = functional.Density.DegreeInSpace(1) is not null;
        int? degree = ExactDegree(hasOneRule ? Terms.ShowDegree(functional.Density) : functional.Density);
        foreach (Variable field in System.Fields)
        {
            degrees[mixed[field]] = degree is null || System.DependsOnState(System.Weight(field)) ? null : Math.Max(0, degree.Value - 1);
        }

        return gradients.Of(name, functional, degree);
    }

    private int? ExactDegree(Expr density) => DegreeInState(density, 0) is { } exact and <= MostExactDegree ? exact : null;

    private int? Applied(Expr? form, LoweredGradient? gradient) =>
        form is null ? 0 : gradient?.Degree is { } degree ? DegreeInState(form, Math.Max(0, degree - 1)) : null;

    private int? DegreeInState(Expr expr, int trialDegree)
    {
        int? DegreeOf(Symbol symbol) => symbol.Kind switch
        {
            VariableKind.Field => 1,
            VariableKind.Trial => trialDegree,
            VariableKind.Auxiliary or VariableKind.Mixed => degrees[symbol.Variable],
            _ => 0,
        };

        return expr.Symbols().Any(symbol => DegreeOf(symbol) is null) ? null : expr.Degree(symbol => DegreeOf(symbol)!.Value);
    }
}
