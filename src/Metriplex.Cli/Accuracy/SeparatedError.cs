using System.Numerics;
using System.Runtime.CompilerServices;
using Metriplex.Assemblers;
using Metriplex.Cli.Formulas;
using Metriplex.LinearAlgebra;

namespace Metriplex.Cli.Accuracy;

/// <summary>The error against a formula Σ Tₖ(t) Xₖ(x), for one product with the mass matrix at each step.</summary>
/// <remarks>
/// With I the interpolant, rₖ = Xₖ − I Xₖ and d = a − Σ Tₖ I Xₖ, the squared error is dᵀM d − 2 Σ Tₖ gₖᵀd + TᵀR T, where
/// gₖ = ∫ rₖ φ and Rₖₗ = ∫ rₖ rₗ. Each term is of the size of the error, so a small error is not lost to cancellation.
/// </remarks>
internal sealed class SeparatedError : IFieldError
{
    private const double RoundOff = 1e-14;

    // Past this, a factor of time may make up for a factor of position that has underflowed.
    private const double LargestFactor = 1e100;

    private readonly SparseMatrix mass;
    private readonly ScalarFormula[] ofTime;
    private readonly double[] factors;
    private readonly DofVector difference;
    private readonly double[][] interpolants;
    private readonly double[][] moments;
    private readonly double[] remainderProducts;
    private readonly double[] exactProducts;

    public SeparatedError(
        SeparatedVector[] terms, FormulaCompiler compiler, SpacePoints sampler, Assembler assembler, DiscreteSpace space)
    {
        mass = assembler.Mass(space).Matrix;
        ofTime = Array.ConvertAll(terms, term => compiler.AtPoint(term.OfTime));
        factors = new double[terms.Length];
        difference = space.NewVector();
        interpolants = Array.ConvertAll(terms, term => Interpolant.Of(Array.ConvertAll(term.OfPosition, compiler.AtPoint), space, time: 0));
        moments = Array.ConvertAll(terms, _ => new double[space.DofCount]);
        remainderProducts = new double[terms.Length * terms.Length];
        exactProducts = new double[terms.Length * terms.Length];
        Assemble(sampler, Array.ConvertAll(terms, term => Array.ConvertAll(term.OfPosition, formula => compiler.InBatches(formula))));
        sampler.Ranks.Sum(remainderProducts);
        sampler.Ranks.Sum(exactProducts);
    }

    /// <summary>Whether the factors stay in range by themselves, as exp (500 * (x - t)) does not.</summary>
    public bool IsInRange(double end) =>
        Array.TrueForAll(exactProducts, double.IsFinite)
        && Array.TrueForAll(ofTime, factor => Math.Abs(factor(0, 0, 0, 0)) < LargestFactor && Math.Abs(factor(0, 0, 0, end)) < LargestFactor);

    public SquaredNorms Measure(ReadOnlySpan<double> dofs, double time)
    {
        for (var k = 0; k < factors.Length; k++)
        {
            factors[k] = ofTime[k](0, 0, 0, time);
            Vectors.Combine(1, k == 0 ? dofs : difference.Span, -factors[k], interpolants[k], difference.Span);
        }

        double error = mass.Quadratic(difference), norm = 0, termSizes = 0;
        for (var k = 0; k < factors.Length; k++)
        {
            error -= 2 * factors[k] * difference.Layout.Ranks.Sum(Vectors.Dot(moments[k], difference.Span));
            termSizes += factors[k] * exactProducts[(k * factors.Length) + k] * factors[k];
            for (var l = 0; l < factors.Length; l++)
            {
                error += factors[k] * remainderProducts[(k * factors.Length) + l] * factors[l];
                norm += factors[k] * exactProducts[(k * factors.Length) + l] * factors[l];
            }
        }

        return new SquaredNorms(Math.Max(error, 0), norm < RoundOff * termSizes ? 0 : norm);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Integrate(Vector<double>[] weights, Vector<double>[] first, Vector<double>[] second, int count)
    {
        var sum = Vector<double>.Zero;
        for (var start = 0; start < first.Length; start += weights.Length)
        {
            for (var point = 0; point < count; point++)
            {
                sum += weights[point] * first[start + point] * second[start + point];
            }
        }

        return Vector.Sum(sum);
    }

    private void Assemble(SpacePoints sampler, BatchFormula[][] ofPosition)
    {
        var positions = new Vector<double>[3 * sampler.Capacity];
        var weights = new Vector<double>[sampler.Capacity];
        var values = new Vector<double>[sampler.Capacity];
        var exact = Array.ConvertAll(ofPosition, _ => sampler.NewValues());
        var remainders = Array.ConvertAll(ofPosition, _ => sampler.NewValues());
        for (var block = 0; block < sampler.BlockCount; block++)
        {
            var count = sampler.CountIn(block);
            sampler.Locate(block, positions, weights);
            for (var k = 0; k < exact.Length; k++)
            {
                sampler.Interpolate(block, interpolants[k], remainders[k]);
                for (var component = 0; component < ofPosition[k].Length; component++)
                {
                    ofPosition[k][component](positions, [], values, count);
                    for (int point = 0, place = component * sampler.Capacity; point < count; point++, place++)
                    {
                        (exact[k][place], remainders[k][place]) = (values[point], values[point] - remainders[k][place]);
                    }
                }

                sampler.AddMoments(block, weights, remainders[k], moments[k]);
            }

            for (var entry = 0; entry < exactProducts.Length; entry++)
            {
                var (k, l) = Math.DivRem(entry, exact.Length);
                remainderProducts[entry] += Integrate(weights, remainders[k], remainders[l], count);
                exactProducts[entry] += Integrate(weights, exact[k], exact[l], count);
            }
        }
    }
}
