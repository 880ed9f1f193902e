using Metriplex.Assemblers;
using Metriplex.Integrators.Equations;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;
using Metriplex.Solvers;

namespace Metriplex.Integrators.Evaluation;

/// <summary>Minus the derivative of a step's first blocks of residuals by its first blocks of unknowns.</summary>
internal sealed class StepJacobian : IJacobian
{
    // Nanoseconds to clear an entry, and to add one of a constant matrix.
    private const double CostToClear = 0.5;
    private const double CostPerEntry = 0.9;

    private readonly StepStorage storage;
    private readonly StepConstraints constraints;
    private readonly BlockMatrix matrix;
    private readonly List<ConstantBlock> constants = [];
    private readonly List<BoundKernel> varying = [];

    public StepJacobian(StepStorage storage, StepConstraints constraints, BlockMatrix matrix)
    {
        (this.storage, this.constraints, this.matrix) = (storage, constraints, matrix);
        StepEquations equations = storage.Equations;
        TermList[] included = matrix.Size > equations.Core.Equations.Count ? [equations.Core, .. equations.Subproblems] : [equations.Core];
        foreach (TermList terms in included)
        {
            constants.AddRange(
                from term in terms.Matrices
                from block in StepCouplings.Of(storage, storage.BlockOf(term.Equation), term.Argument)
                where block.Column < matrix.Size
                select new ConstantBlock(term, matrix[block.Row, block.Column], -block.Weight));
            varying.AddRange(BoundKernel.Derivatives(storage, terms.Kernels, Targets));
        }

        Cost = (CostToClear * matrix.StoredValues)
            + (CostPerEntry * constants.Sum(block => (double)block.Term.Matrix.Values.Length))
            + varying.Sum(kernel => kernel.Cost);
        IsConstant = varying.Count == 0 && !storage.Assembler.Spaces.Context.Ranks.Any(constraints.IsNonlinear);
    }

    public bool IsConstant { get; }

    public double Cost { get; }

    public int[][] ForeignRows => constraints.CrossedDofs;

    public BlockMatrix Assemble()
    {
        matrix.Clear();
        foreach ((MatrixTerm term, MatrixBlock block, double weight) in constants)
        {
            block.Add(term.Timed ? storage.Interval.Size * weight : weight, term.Matrix.Values);
        }

        foreach (BoundKernel kernel in varying)
        {
            kernel.Add(storage.Interval.Size);
        }

        constraints.Impose(matrix);
        for (int block = storage.Equations.Core.Equations.Count; block < matrix.Size; block++)
        {
            Constrain(block, storage.Equations.Unknowns[block]);
        }

        return matrix;
    }

    /// <summary>Leaves a single entry in each row that a subproblem's solver leaves out.</summary>
    private void Constrain(int block, Unknown unknown)
    {
        foreach (int dof in unknown.Dirichlet)
        {
            matrix.ReplaceRow(block, dof, block, storage.Assembler.Mass(unknown.Space).TypicalDiagonal);
        }

        MatrixBlock own = matrix[block, block];
        INullSpace nullSpace = unknown.Solver!.NullSpace;
        for (int index = 0; index < nullSpace.Pins.Length; index++)
        {
            int pin = nullSpace.Pins[index], entry = own.Pattern.Find(pin, nullSpace.Held[index]);
            double value = own[entry] != 0 ? own[entry] : 1;
            matrix.ReplaceRow(block, pin, block, 0);
            own[entry] = value;
        }
    }

    private Target[] Targets(KernelTerm term, FormDerivative derivative) =>
    [
        .. from output in Enumerable.Range(0, derivative.Rows.Length)
           from block in StepCouplings.Of(storage, term, derivative, output)
           where block.Column < matrix.Size
           select new Target(output, matrix[block.Row, block.Column], -block.Weight),
    ];

    private sealed record ConstantBlock(MatrixTerm Term, MatrixBlock Block, double Weight);
}
