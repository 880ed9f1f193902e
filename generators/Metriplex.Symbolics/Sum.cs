namespace Metriplex.Symbolics;

/// <summary>Two or more unlike terms, sorted, with any number last. No term is a sum, or a number times a sum.</summary>
internal sealed class Sum : Expr
{
    private Sum(Expr[] terms)
        : base(1, terms)
    {
    }

    public IReadOnlyList<Expr> Terms => Operands;

    /// <summary>The terms of any expression: none for 0, and itself if it is not a sum.</summary>
    public static IReadOnlyList<Expr> TermsOf(Expr expr) => expr is Sum sum ? sum.Terms : expr == Zero ? [] : [expr];

    public static Expr Of(Expr[] operands)
    {
        WorkBudget.Spend(operands.Length);
        Expr[] present = Array.FindAll(operands, operand => operand != Zero);
        if (present.Length <= 1)
        {
            return present.Length == 0 ? Zero : present[0];
        }

        var coefficients = new Dictionary<Expr, Rational>();
        foreach (Expr operand in present)
        {
            Accumulate(coefficients, operand, Rational.One);
        }

        List<Expr> terms = [.. coefficients.Keys.Where(term => !coefficients[term].IsZero)];
        terms.Sort(ExprOrder.CompareTerms);
        return terms.Count switch
        {
            0 => Zero,
            1 => Product.Scale(coefficients[terms[0]], terms[0]),
            _ => new Sum([.. terms.Select(term => Product.Scale(coefficients[term], term))]),
        };
    }

    public override Expr With(Expr[] operands) => Of(operands);

    private static void Accumulate(Dictionary<Expr, Rational> coefficients, Expr term, Rational scale)
    {
        (Rational coefficient, Expr rest) = Product.Split(term);
        coefficient = scale.IsOne ? coefficient : scale * coefficient;
        if (rest is Sum sum)
        {
            WorkBudget.Spend(sum.Terms.Count);
            foreach (Expr inner in sum.Terms)
            {
                Accumulate(coefficients, inner, coefficient);
            }
        }
        else
        {
            coefficients[rest] = coefficients.TryGetValue(rest, out Rational earlier) ? earlier + coefficient : coefficient;
        }
    }
}
