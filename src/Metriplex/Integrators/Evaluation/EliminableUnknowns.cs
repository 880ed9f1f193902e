using Metriplex.Integrators.Equations;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;
using Metriplex.LinearAlgebra.Factorizations;

namespace Metriplex.Integrators.Evaluation;

/// <summary>Finds the unknowns of a step that are read only through their mass matrix, as a solid's velocity and its force are.</summary>
internal static class EliminableUnknowns
{
    /// <summary>Null if there are none among some blocks, which have this pattern, or nothing else.</summary>
    public static Condensation? Find(StepStorage storage, StepConstraints constraints, BlockPattern pattern, int[] members)
    {
        StepEquations equations = storage.Equations;
        TermList[] lists = [equations.Core, .. equations.Subproblems];
        int[][] replaced = [.. Enumerable.Range(0, equations.Unknowns.Length).Select(constraints.ReplacedRows)];
        bool IsPlainRow(Unknown row) =>
            row.Solver is null && row.Slot.Role != Role.Multiplier && constraints.AreOwnRows(storage.BlockOf(row));
        SparseMatrix? MassOf(int block)
        {
            Unknown unknown = equations.Unknowns[block];
            bool Reads(LinearCombination argument) => argument.Terms.Any(term => term.Operand == unknown);
            SparseMatrix mass = equations.MassOf(unknown).Matrix;
            bool IsMultiple(MatrixTerm term) => term.Matrix == mass && IsPlainRow(term.Equation)
                && replaced[storage.BlockOf(term.Equation)].AsSpan().SequenceEqual(replaced[block]);
            return IsPlainRow(unknown) && replaced[block].Length < unknown.Space.DofCount
                && !lists.SelectMany(terms => terms.Kernels).SelectMany(term => term.Inputs).Concat(constraints.SampledInputs).Any(Reads)
                && lists.SelectMany(terms => terms.Matrices).Where(term => Reads(term.Argument)).All(IsMultiple)
                ? mass
                : null;
        }

        SparseMatrix?[] masses = Array.ConvertAll(members, MassOf);
        bool[] isKept = equations.Problem.Ranks.Any(Array.ConvertAll(masses, mass => mass is null));
        var condensation = new Condensation(
            pattern, [.. masses.Select((mass, member) => isKept[member] ? null : mass)],
            Array.ConvertAll(members, block => replaced[block]));
        return condensation is { Kept: [_, ..], Eliminated: [_, ..] } ? condensation : null;
    }
}
