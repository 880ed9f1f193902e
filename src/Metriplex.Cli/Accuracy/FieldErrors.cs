using System.Numerics;
using Metriplex.Assemblers;
using Metriplex.Cli.Formulas;
using Metriplex.Symbolics;

namespace Metriplex.Cli.Accuracy;

/// <summary>Chooses, for an exact solution, the cheapest way to measure the error to 1%.</summary>
/// <param name="assembler">Has the cells and the mass matrix.</param>
/// <param name="space">The space of the field.</param>
/// <param name="compiler">Knows the parameters.</param>
/// <param name="end">The last time to be measured.</param>
/// <param name="keptBytes">The memory that one field may keep.</param>
internal sealed class FieldErrors(Assembler assembler, DiscreteSpace space, FormulaCompiler compiler, double end, long keptBytes)
{
    private const int MostTerms = 8;
    private const int MostExtraDegrees = 12;
    private const int MostTrialPoints = 200_000;

    // Of squared norms, so a quarter of the 1% that the error may be off by.
    private const double RuleTolerance = 0.005;
    private const double SquaredRoundOff = 1e-26;

    /// <param name="exact">The formula of each component of the field.</param>
    /// <param name="first">Where those start among the components of its space.</param>
    public IFieldError Create(Expr[] exact, int first = 0)
    {
        var staged = Array.ConvertAll(exact, formula => new StagedFormula(formula, compiler));
        var sampler = new SpacePoints(assembler, space, ChooseRule(staged, Array.ConvertAll(exact, compiler.AtPoint), first));
        var affordable = (int)Math.Clamp(keptBytes / (2 * sizeof(double) * space.Layout.Ranks.Max(space.DofCount)), 1, MostTerms);
        var hasOwnMass = space.IsPlain || (space.Kind!.Mass is not null && exact.Length == sampler.Components);
        if (hasOwnMass && Separation.OfVector(exact, MostTerms) is { Length: > 0 } terms && terms.Length <= affordable
            && new SeparatedError(terms, compiler, sampler, assembler, space) is var separated && separated.IsInRange(end))
        {
            return separated;
        }

        return new SampledError(sampler, staged, first, keptBytes);
    }

    private static bool Differ(SquaredNorms coarse, SquaredNorms fine) =>
        Math.Abs(coarse.Error - fine.Error) > (RuleTolerance * fine.Error) + (SquaredRoundOff * fine.Reference)
        || Math.Abs(coarse.Reference - fine.Reference) > RuleTolerance * fine.Reference;

    // The square of the error's leading term has degree 2p + 2. A coarse mesh needs more, which shows most in the
    // error of the interpolant, since that is all variation inside the cells.
    private int ChooseRule(StagedFormula[] staged, ScalarFormula[] exact, int first)
    {
        var lowest = (2 * space.Element.Degree) + 2;
        var degree = lowest;
        foreach (var time in (double[])[0, 0.382 * end, end])
        {
            var interpolant = Interpolant.Of(exact, space, time, first);
            while (degree < lowest + MostExtraDegrees && IsTooLow(degree, staged, first, interpolant, time))
            {
                degree += 2;
            }
        }

        return degree;
    }

    private bool IsTooLow(int degree, StagedFormula[] staged, int first, double[] interpolant, double time)
    {
        var fine = new SpacePoints(assembler, space, degree + 4);
        var coarse = new SpacePoints(assembler, space, degree, fine.GroupsPerBlock);
        var stride = 1 + (int)((long)fine.BlockCount * fine.Capacity * Vector<double>.Count / MostTrialPoints);
        SquaredNorms Measure(SpacePoints sampler) =>
            new SampledError(sampler, staged, first, keptBytes: 0, stride).Measure(interpolant, time);
        return Differ(Measure(coarse), Measure(fine));
    }
}
