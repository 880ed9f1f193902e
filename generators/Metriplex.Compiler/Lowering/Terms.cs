using Metriplex.Compiler.Binding;
using Metriplex.Symbolics;

namespace Metriplex.Compiler.Lowering;

/// <summary>An integrand as its polynomial terms, which are integrated exactly, and the rest, which share one rule.</summary>
/// <remarks>Each half is differentiated on its own, so that a functional and its gradient use the same rule term by term.</remarks>
internal sealed record Graded(Expr Polynomial, Expr Other)
{
    public Expr Total => Polynomial + Other;

    public static Graded operator +(Graded a, Graded b) => new(a.Polynomial + b.Polynomial, a.Other + b.Other);

    public Graded Map(Func<Expr, Expr> map) => new(map(Polynomial), map(Other));
}

/// <summary>Sorts the terms of integrands without multiplying anything out, which would cost operations and digits.</summary>
internal static class Terms
{
    private const long StepsToExpand = 20_000;

    // Below this degree in the unknowns a rule has so few points that it is not worth the search.
    private const int LeastDegreeToExpand = 5;

    /// <summary>Whether a variable is a function of the finite element space that the runtime supplies.</summary>
    public static bool IsFunction(Variable variable) =>
        variable.Kind is >= VariableKind.Field and <= VariableKind.Trial;

    /// <summary>The degree in position on a cell with elements of some degree, or null if it is not a polynomial there.</summary>
    public static int? DegreeInSpace(this Expr expr, int elementDegree) => expr.Contains(VariableKind.Coefficient)
        ? null
        : expr.Degree(symbol => symbol.Kind == VariableKind.Coordinate ? 1 - symbol.Order
            : IsFunction(symbol.Variable) || symbol.Kind >= VariableKind.Test ? elementDegree - symbol.Order
            : 0);

    /// <summary>A polynomial in a form that shows its true degree, which is lower than it looks where the leading terms cancel.</summary>
    /// <remarks>The result serves only to be measured. Kernels keep the factors, which cost fewer operations and digits.</remarks>
    public static Expr ShowDegree(Expr polynomial) => polynomial.Degree(symbol => symbol.IsConstant ? 0 : 1) >= LeastDegreeToExpand
        ? WorkBudget.Attempt(StepsToExpand, polynomial.Expand, polynomial)
        : polynomial;

    public static Graded GradeDensity(Expr density)
    {
        if (Places.OccurIn(density))
        {
            return Places.Over(density).Aggregate(
                GradeDensity(Places.Everywhere(density)),
                (sum, term) => sum + GradeDensity(term.Density).Map(half => term.Place.Value * half));
        }

        Expr[] grades = Partition(density, 2, factor => factor.IsConstant, term => term.DegreeInSpace(2) is null ? 1 : 0);
        return new Graded(grades[0], grades[1]);
    }

    /// <summary>
    /// Grades the terms of a weak form that have an unknown's test function, and renames that to <see cref="Part.Tests"/>.
    /// </summary>
    public static Graded GradeForm(Expr form, Unknown unknown) => unknown.Components
        .Zip(Part.Tests(unknown.Space), (component, test) => Coefficients(form, Companions.Test(component))
            .Select(term => GradeDensity(term.Coefficient).Map(half => half * term.Jet.Of(test))))
        .SelectMany(terms => terms)
        .Aggregate(new Graded(0, 0), (sum, term) => sum + term);

    /// <summary>The terms of a weak form that are free of the state, those that are linear in it, and the rest.</summary>
    public static Expr[] ByLinearity(Expr form)
    {
        Expr[] sums = [0, 0, 0];
        foreach ((Symbol jet, Expr coefficient) in OfTests(form))
        {
            Expr[] kinds = Partition(coefficient, 3, IsFreeOfState, term => IsFreeOfState(term) ? 0 : term is Symbol ? 1 : 2);
            sums = [.. sums.Select((sum, kind) => sum + (kinds[kind] * jet))];
        }

        return sums;
    }

    /// <summary>The terms of a weak form that are free of time, and the others.</summary>
    public static Expr[] ByTime(Expr form) => form.Contains(VariableKind.Time)
        ? Partition(form, 2, factor => !factor.Contains(VariableKind.Time), term => term.Contains(VariableKind.Time) ? 1 : 0)
        : [form];

    /// <summary>The derivative of an expression by each jet of a variable that occurs in it.</summary>
    public static IEnumerable<(Symbol Jet, Expr Coefficient)> Coefficients(Expr expr, Variable variable) =>
        Coefficients(expr, other => other == variable);

    /// <summary>The same for all test functions.</summary>
    public static IEnumerable<(Symbol Jet, Expr Coefficient)> OfTests(Expr form) =>
        Coefficients(form, other => other.Kind == VariableKind.Test);

    public static IEnumerable<(Symbol Jet, Expr Coefficient)> Coefficients(Expr expr, Func<Variable, bool> isChosen) => expr.Symbols()
        .Where(symbol => isChosen(symbol.Variable))
        .Select(jet => (Jet: jet, Coefficient: expr.Differentiate(jet)))
        .Where(term => term.Coefficient != Expr.Zero);

    private static bool IsFreeOfState(Expr expr) =>
        !(expr.Contains(VariableKind.Field) || expr.Contains(VariableKind.Auxiliary) || expr.Contains(VariableKind.Adjoint)
            || expr.Contains(VariableKind.Mixed) || expr.Contains(VariableKind.Multiplier) || expr.Contains(VariableKind.Trial));

    /// <summary>Splits an expression into classes of terms, looking through sums and through factors that merely scale.</summary>
    private static Expr[] Partition(Expr expr, int classes, Func<Expr, bool> scales, Func<Expr, int> classify) => expr.Fold<Expr[]>((node, visit) =>
    {
        if (node is Sum sum)
        {
            Expr[][] terms = [.. sum.Terms.Select(visit)];
            return [.. Enumerable.Range(0, classes).Select(index => Expr.Add(terms.Select(term => term[index])))];
        }

        if (node is Product product && product.Factors.Where(factor => !scales(factor)).ToArray() is [Expr only])
        {
            Expr scale = Expr.Multiply(product.Factors.Where(scales));
            return [.. visit(only).Select(share => scale * share)];
        }

        if (node is Choice { Kind: ChoiceKind.If } choice && scales(choice.Margin))
        {
            return [.. visit(choice.Then).Zip(visit(choice.Else), choice.Between)];
        }

        int chosen = classify(node);
        return [.. Enumerable.Range(0, classes).Select(index => index == chosen ? node : Expr.Zero)];
    });
}
