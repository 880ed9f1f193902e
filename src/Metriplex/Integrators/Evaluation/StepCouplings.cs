using Metriplex.Integrators.Equations;
using Metriplex.Kernels;

namespace Metriplex.Integrators.Evaluation;

/// <summary>A block of a step's Jacobian that a term adds to, with its weight there.</summary>
internal sealed record CoupledBlock(int Row, int Column, double Weight);

/// <summary>Finds the blocks of a step's Jacobian that its terms add to.</summary>
internal static class StepCouplings
{
    /// <summary>Whether any term adds to each block.</summary>
    public static bool[,] Find(StepStorage storage, StepConstraints constraints)
    {
        StepEquations equations = storage.Equations;
        TermList[] lists = [equations.Core, .. equations.Subproblems];
        List<CoupledBlock> blocks =
        [
            .. lists.SelectMany(terms => terms.Matrices).SelectMany(term => Of(storage, storage.BlockOf(term.Equation), term.Argument)),
            .. from term in lists.SelectMany(terms => terms.Kernels)
               from derivative in term.Part.Derivatives
               from output in Enumerable.Range(0, derivative.Rows.Length)
               from block in Of(storage, term, derivative, output)
               select block,

            // Conditions and pins write the diagonal even of a multiplier.
            .. Enumerable.Range(0, equations.Unknowns.Length).Select(block => new CoupledBlock(block, block, 1)),
        ];
        constraints.VisitReads((row, argument) => blocks.AddRange(Of(storage, row, argument)));
        bool[,] couples = new bool[equations.Unknowns.Length, equations.Unknowns.Length];
        blocks.ForEach(block => couples[block.Row, block.Column] = true);
        return couples;
    }

    /// <summary>The blocks in a row that belong to the unknowns of a combination.</summary>
    public static IEnumerable<CoupledBlock> Of(StepStorage storage, int row, LinearCombination argument) => argument.Terms
        .Where(term => term.Operand is Unknown)
        .Select(term => new CoupledBlock(row, storage.BlockOf((Unknown)term.Operand), term.Weight));

    /// <summary>Those that one output of a term's derivative adds to.</summary>
    public static IEnumerable<CoupledBlock> Of(StepStorage storage, KernelTerm term, FormDerivative derivative, int output) =>
        from row in term.Equations[Array.IndexOf(term.Part.Rows, derivative.Rows[output])]
        from block in Of(storage, storage.BlockOf(row.Equation), term.Inputs[term.Part.IndexOfInput(derivative.Column)])
        select block with { Weight = row.Weight * block.Weight };
}
