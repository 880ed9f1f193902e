using Metriplex.Symbolics;

namespace Metriplex.Compiler.Lowering;

/// <summary>Exact means over a simplex of polynomials in P1 functions.</summary>
/// <remarks>
/// The mean of a product of n affine functions in dimension d is d!/(n + d)! times a sum over the permutations of
/// the factors, in which each cycle gives the sum over the corners of the product of its factors. A factor such
/// as u − 0.3 is kept whole: multiplying it out would cancel digits.
/// A centred form writes each function as its mean plus a deviation. Deviations sum to zero over the corners, and all factors that are
/// affine in one function share its deviation, which makes a polynomial in few functions much shorter.
/// </remarks>
internal sealed class ClosedForm
{
    public const int MostFactors = 6;
    private const int MostTerms = 24;

    private readonly Circuit circuit;
    private readonly IReadOnlyList<Func<Expr, Gate>> atCorner;
    private readonly bool isCentred;
    private readonly int corners;
    private readonly Func<Expr, IReadOnlyList<Term>?> expand;
    private readonly Dictionary<string, Gate> permutationSums = [];

    // The values at the corners of each affine factor. The first few are the basis functions.
    private readonly List<Gate[]> factors = [];

    // For each centred function: its factor, and its mean less its value at the first corner.
    private readonly Dictionary<Symbol, (int Factor, Gate Rise)> deviations = [];

    /// <summary>Creates the means, given for each corner the value there of any expression.</summary>
    public ClosedForm(Circuit circuit, IReadOnlyList<Func<Expr, Gate>> atCorner, bool isCentred)
    {
        (this.circuit, this.atCorner, this.isCentred) = (circuit, atCorner, isCentred);
        corners = atCorner.Count;
        for (int basis = 0; basis < corners; basis++)
        {
            factors.Add([.. Enumerable.Range(0, corners).Select(corner => circuit.Constant(corner == basis ? 1 : 0))]);
        }

        expand = Traversal.Memoise<IReadOnlyList<Term>?>((node, visit) => node.DegreeInSpace(1) switch
        {
            null or > MostFactors => null,
            0 => [new Term(atCorner[0](node), [])],
            1 when node is not Product && isCentred => Centre(node),
            1 when node is not Product => [new Term(circuit.Constant(1), [AddFactor([.. atCorner.Select(value => value(node))])])],
            _ when node is Choice => null,
            _ when node is Sum sum => sum.Terms.Select(visit).Aggregate((a, b) => a is null || b is null ? null : Merge(a.Concat(b))),
            _ when node is Power { Exponent: Number times } power => Enumerable.Repeat(visit(power.Base), (int)times.Value.Numerator).Aggregate(Times),
            _ => node.Operands.Select(visit).Aggregate(Times),
        });
    }

    /// <summary>Whether an expression is a polynomial that is small enough for a closed form to pay.</summary>
    public bool Covers(Expr expr) => expand(expr) is not null;

    /// <summary>A scale times the mean of an expression times the basis functions of some corners.</summary>
    public Gate Mean(Gate scale, Expr expr, IReadOnlyList<int> basis)
    {
        Gate Weight(Term term) => circuit.Product([circuit.Constant(1 / Divisor(basis.Count + term.Factors.Length)), term.Weight, scale]);
        if (!isCentred || basis.Count != 1)
        {
            return circuit.Sum(expand(expr)!.Select(term =>
                circuit.Multiply(Weight(term), PermutationSum([.. basis.Concat(term.Factors).OrderBy(factor => factor)]))));
        }

        // This is a polynomial in the deviations at the corner, whose coefficients serve all corners.
        return circuit.Sum(
            from term in expand(expr)!
            from cycle in Cycles(term.Factors)
            let coefficient = circuit.Product([circuit.Constant(cycle.Ways), Weight(term), PermutationSum(cycle.Others)])
            group (cycle.Members, Coefficient: coefficient) by Key(cycle.Members) into like
            select circuit.Multiply(circuit.Sum(like.Select(term => term.Coefficient)), ProductAt(basis[0], like.First().Members)));
    }

    /// <summary>The ways to choose, among some factors, the other members of a cycle, which can be ordered in |members|! ways.</summary>
    private static IEnumerable<(int[] Members, int[] Others, double Ways)> Cycles(int[] all)
    {
        int[] Pick(int mask, int bit) => [.. all.Where((_, index) => ((mask >> index) & 1) == bit)];
        return from mask in Enumerable.Range(0, 1 << all.Length)
               group mask by Key(Pick(mask, 1)) into alike
               let members = Pick(alike.First(), 1)
               let ways = Enumerable.Range(1, members.Length).Aggregate((double)alike.Count(), (product, next) => product * next)
               select (members, Pick(alike.First(), 0), ways);
    }

    private static string Key(IEnumerable<int> factors) => new([.. factors.Select(factor => (char)factor)]);

    private double Divisor(int count) => Enumerable.Range(corners, count).Aggregate(1.0, (product, next) => product * next);

    private Gate ProductAt(int corner, IEnumerable<int> chosen) => circuit.Product(chosen.Select(factor => factors[factor][corner]));

    /// <summary>An affine expression as its mean plus multiples of deviations. All come from differences, so no digits are lost.</summary>
    private Term[] Centre(Expr affine)
    {
        (Gate Slope, (int Factor, Gate Rise) Deviation)[] parts = [.. affine.Symbols().Where(symbol => symbol.DegreeInSpace(1) == 1)
            .Select(symbol => (atCorner[0](affine.Differentiate(symbol)), Deviation(symbol)))];
        Gate mean = circuit.Add(atCorner[0](affine), circuit.Sum(parts.Select(part => circuit.Multiply(part.Slope, part.Deviation.Rise))));
        return [new Term(mean, []), .. parts.Select(part => new Term(part.Slope, [part.Deviation.Factor]))];
    }

    private (int Factor, Gate Rise) Deviation(Symbol symbol)
    {
        if (!deviations.TryGetValue(symbol, out (int, Gate) deviation))
        {
            Gate[] rises = [circuit.Constant(0), .. atCorner.Skip(1).Select(value => circuit.Subtract(value(symbol), atCorner[0](symbol)))];
            Gate mean = circuit.Multiply(circuit.Constant(1.0 / corners), circuit.Sum(rises));
            deviations[symbol] = deviation = (AddFactor([.. rises.Select(rise => circuit.Subtract(rise, mean))]), mean);
        }

        return deviation;
    }

    private int AddFactor(Gate[] values)
    {
        factors.Add(values);
        return factors.Count - 1;
    }

    private IReadOnlyList<Term>? Times(IReadOnlyList<Term>? left, IReadOnlyList<Term>? right) => left is null || right is null ? null
        : Merge(left.SelectMany(a => right.Select(b => new Term(circuit.Multiply(a.Weight, b.Weight), [.. a.Factors.Concat(b.Factors).OrderBy(factor => factor)]))));

    private Term[]? Merge(IEnumerable<Term> terms) =>
        terms.GroupBy(term => Key(term.Factors)).Select(like => new Term(circuit.Sum(like.Select(term => term.Weight)), like.First().Factors)).ToArray()
            is { Length: <= MostTerms } merged ? merged : null;

    private Gate PermutationSum(int[] all)
    {
        if (all.Length == 0)
        {
            return circuit.Constant(1);
        }

        if (!permutationSums.TryGetValue(Key(all), out Gate? sum))
        {
            Gate Cycle(int[] members) => isCentred && members.Length == 0 && all[0] >= corners
                ? circuit.Constant(0)
                : circuit.Sum(Enumerable.Range(0, corners).Select(corner => ProductAt(corner, members.Prepend(all[0]))));
            permutationSums[Key(all)] = sum = circuit.Sum(Cycles([.. all.Skip(1)]).Select(cycle =>
                circuit.Multiply(Cycle(cycle.Members), circuit.Multiply(circuit.Constant(cycle.Ways), PermutationSum(cycle.Others)))));
        }

        return sum;
    }

    private sealed record Term(Gate Weight, int[] Factors);
}
