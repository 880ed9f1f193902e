namespace Metriplex.Integrators.Equations;

internal sealed record WeightedOperand(Operand Operand, double Weight);

/// <summary>A weighted sum of operands of one space, such as the state somewhere along the step.</summary>
internal sealed class LinearCombination
{
    private const double RoundOff = 1e-15;

    private readonly List<WeightedOperand> terms = [];

    public LinearCombination()
    {
    }

    public LinearCombination(Operand operand) => Add(operand, 1);

    public IReadOnlyList<WeightedOperand> Terms => terms;

    public LinearCombination Add(Operand operand, double weight)
    {
        int known = terms.FindIndex(term => term.Operand == operand);
        if (known >= 0)
        {
            terms[known] = new WeightedOperand(operand, terms[known].Weight + weight);
        }
        else if (weight != 0)
        {
            terms.Add(new WeightedOperand(operand, weight));
        }

        return this;
    }

    public LinearCombination Add(LinearCombination other, double weight)
    {
        other.terms.ForEach(term => Add(term.Operand, weight * term.Weight));
        return this;
    }

    /// <summary>The terms whose operands meet a condition.</summary>
    public LinearCombination Where(Func<Operand, bool> condition) =>
        terms.Where(term => condition(term.Operand)).Aggregate(new LinearCombination(), (sum, term) => sum.Add(term.Operand, term.Weight));

    public bool IsSameAs(LinearCombination other) => terms.SequenceEqual(other.terms);

    /// <summary>The number that another combination must be multiplied by to give this one, or NaN if there is none.</summary>
    public double RatioTo(LinearCombination other)
    {
        double ratio = terms.Count == other.terms.Count && terms.Count > 0 ? terms[0].Weight / other.terms[0].Weight : double.NaN;
        bool IsMultiple(WeightedOperand own, WeightedOperand theirs) =>
            own.Operand == theirs.Operand && Math.Abs(own.Weight - (ratio * theirs.Weight)) <= RoundOff * Math.Abs(own.Weight);
        return terms.Zip(other.terms, IsMultiple).All(same => same) ? ratio : double.NaN;
    }
}
