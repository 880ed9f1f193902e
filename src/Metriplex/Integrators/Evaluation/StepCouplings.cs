using Metriplex.Integrators.Equations;
using Metriplex.Kernels;

namespace Metriplex.Integrators.Evaluation;

/// <summary>Finds the blocks of a step's Jacobian that any term adds to.</summary>
internal static class StepCouplings
{
    public static bool[,] Find(StepStorage storage, StepConstraints constraints)
    {
        StepEquations equations = storage.Equations;
        bool[,] couples = new bool[equations.Unknowns.Length, equations.Unknowns.Length];
        void Mark(int row, LinearCombination argument)
        {
            foreach (WeightedOperand term in argument.Terms)
            {
                if (term.Operand is Unknown unknown)
                {
                    couples[row, storage.BlockOf(unknown)] = true;
                }
            }
        }

        // Conditions and pins write the diagonal even of a multiplier.
        Array.ForEach(equations.Unknowns, unknown => Mark(storage.BlockOf(unknown), new LinearCombination(unknown)));
        constraints.VisitReads(Mark);
        foreach (TermList terms in (TermList[])[equations.Core, .. equations.Subproblems])
        {
            terms.Matrices.ForEach(term => Mark(storage.BlockOf(term.Equation), term.Argument));
            foreach (KernelTerm term in terms.Kernels)
            {
                foreach (FormDerivative derivative in term.Part.Derivatives)
                {
                    LinearCombination input = term.Inputs[term.Part.IndexOfInput(derivative.Column)];
                    foreach (int row in derivative.Rows)
                    {
                        WeightedEquation[] targets = term.Equations[Array.IndexOf(term.Part.Rows, row)];
                        Array.ForEach(targets, target => Mark(storage.BlockOf(target.Equation), input));
                    }
                }
            }
        }

        return couples;
    }
}
