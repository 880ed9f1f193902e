using System.Globalization;
using Metriplex.Assemblers;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;

namespace Metriplex.Problems;

/// <summary>Tells the user which term of a model has no value, or is about to lose it.</summary>
internal static class SingularTerms
{
    // A field this far below its largest value is not resolved there, so the least wiggle makes it negative.
    private const double NearlyZero = 1e-6;

    /// <summary>A clause that names the first term with no finite value or slope in a state, or nothing if all have one.</summary>
    public static string Blame(Discretization problem, State state)
    {
        IEnumerable<QuadratureTables> rules = problem.Spaces.Distinct
            .SelectMany(space => Enumerable.Range(0, space.Element.DofCount).Select(node => Tabulation.AtNode(problem.Spaces, space, node)))
            .Prepend(problem.Assembler.Rule(null));
        foreach (QuadratureTables rule in rules)
        {
            foreach (SingularTerm term in problem.Kernels.SingularTerms)
            {
                double[] total = [0];
                DofVector[] inputs = Array.ConvertAll(term.Probe.Inputs, state.Find);
                KernelCall call = problem.Assembler.BindScalars(term.Probe, inputs, [new Target(0, total, 0, 1)], rule);
                problem.Assembler.Run(call, 1, state.Time);
                if (!double.IsFinite(total[0]))
                {
                    return string.Create(CultureInfo.InvariantCulture, $", because of '{term.Text}' on line {term.Line} of the model");
                }
            }
        }

        return "";
    }

    /// <summary>A warning for each jump within the mesh whose derivative the model takes.</summary>
    public static IEnumerable<Notice> LostJumps(Discretization problem, State state)
    {
        foreach (SingularTerm term in problem.Kernels.Switches)
        {
            DofVector values = new StateProbe(problem, state).Interpolate([term.Probe])[0];
            if (values.Range() is ( < 0, > 0))
            {
                string place = problem.Dofs.SpaceOf(0).DescribeLeast(dof => Math.Abs(values[dof]));
                yield return Notice.Warning(string.Create(
                    CultureInfo.InvariantCulture,
                    $"Line {term.Line} of the model takes the derivative of a formula that jumps where '{term.Text}' changes sign, "
                    + $"near {place}. The run leaves the jump out of that derivative. Keep the formula inside a divergence with the "
                    + $"gradient that it multiplies, as in 'div (k * grad y)', write a weak form, or smooth the jump with tanh."));
            }
        }
    }

    /// <summary>Sentences on a field that must stay positive and has come close to zero, or nothing if there is none.</summary>
    public static string AdviseOnPositivity(Discretization problem, State state)
    {
        foreach (int field in problem.Kernels.PositiveFields)
        {
            (double least, double largest) = state.Fields[field].Range();
            if (least >= 0 && least < NearlyZero * largest)
            {
                string name = problem.Model.Fields[field].Name;
                string place = problem.Dofs.SpaceOf(field).DescribeLeast(dof => state.Fields[field][dof]);
                return string.Create(
                    CultureInfo.InvariantCulture,
                    $" '{name}' must stay positive, but is only {least / largest:G2} of its largest value at {place}, and elements wiggle "
                    + $"where they do not resolve such a fall. Use a finer mesh, or take the logarithm of '{name}' as the field.");
            }
        }

        return "";
    }
}
