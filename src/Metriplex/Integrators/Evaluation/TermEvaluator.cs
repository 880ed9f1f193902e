using Metriplex.Assemblers;
using Metriplex.Integrators.Equations;
using Metriplex.LinearAlgebra;

namespace Metriplex.Integrators.Evaluation;

/// <summary>Adds some terms, at the present unknowns, to a vector with a block for each of their equations.</summary>
internal sealed class TermEvaluator
{
    // Nanoseconds for an entry of a matrix.
    private const double CostPerEntry = 0.4;

    private readonly StepStorage storage;
    private readonly Assembler assembler;
    private readonly BoundVector[] vectors;
    private readonly BoundMatrix[] matrices;
    private readonly BoundKernel[] kernels;
    private readonly BoundLoad[] loadKernels;
    private readonly DofVector[] loads;
    private StepInterval? intervalOfLoads;

    /// <param name="storage">The unknowns.</param>
    /// <param name="terms">The terms.</param>
    /// <param name="target">Its blocks are numbered as the unknowns are.</param>
    /// <param name="leftOut">Matrix terms that the caller evaluates in another way.</param>
    public TermEvaluator(StepStorage storage, TermList terms, BlockVector target, IEnumerable<MatrixTerm>? leftOut = null)
    {
        (this.storage, assembler) = (storage, storage.Assembler);
        DofVector Block(Unknown equation) => target.Blocks[storage.BlockOf(equation)];
        Dictionary<LoadSum, DofVector> sums = terms.Loads
            .SelectMany(term => term.Equations.SelectMany(rows => rows).Select(row => new LoadSum(row.Equation, term.Timed)))
            .Distinct()
            .ToDictionary(sum => sum, sum => sum.Equation.Space.NewVector());
        loads = [.. sums.Values];
        loadKernels = [.. terms.Loads.Select(term => new BoundLoad(
            term.Tau, assembler.BindVectors(term.Part, term.Tests, [], Targets(term, equation => sums[new(equation, term.Timed)]))))];
        vectors = [.. terms.Vectors.Concat(sums.Keys.Select(sum => new VectorTerm(sum.Equation, sums[sum], 1, sum.Timed)))
            .Select(term => new BoundVector(term, Block(term.Equation)))];
        matrices = [.. terms.Matrices.Except(leftOut ?? [])
            .Select(term => new BoundMatrix(term, storage.Bind(term.Argument, term.Trial), Block(term.Equation)))];
        kernels = BoundKernel.Actions(storage, terms.Kernels, term => Targets(term, Block));
    }

    /// <summary>Roughly the nanoseconds that an evaluation takes.</summary>
    public double Cost =>
        (CostPerEntry * matrices.Sum(matrix => (double)matrix.Term.Matrix.Values.Length)) + kernels.Sum(kernel => kernel.Cost);

    /// <summary>Whether the terms that read only time were finite when they were last evaluated.</summary>
    public bool HasFiniteLoads => Array.TrueForAll(loads, static load => double.IsFinite(load.MaxNorm()));

    /// <summary>Spends memory on faster products.</summary>
    public void ExpectManyEvaluations() => Array.ForEach(matrices, matrix => matrix.Term.Matrix.ExpectManyProducts());

    public void Add(double stepSize)
    {
        UpdateLoads();
        foreach ((VectorTerm term, DofVector target) in vectors)
        {
            target.Add(term.Timed ? stepSize * term.Weight : term.Weight, term.Vector);
        }

        foreach ((MatrixTerm term, BoundCombination argument, DofVector target) in matrices)
        {
            (DofVector vector, double scale) = argument.EvaluateUpToScale();
            term.Matrix.MultiplyAdd(term.Timed ? stepSize * scale : scale, vector, target);
        }

        foreach (BoundKernel kernel in kernels)
        {
            kernel.Add(stepSize);
        }
    }

    private static Target[] Targets(KernelTerm term, Func<Unknown, DofVector> vectorOf) =>
        [.. term.Equations.SelectMany((rows, output) => rows.Select(row => new Target(output, vectorOf(row.Equation), row.Weight)))];

    private void UpdateLoads()
    {
        if (loads.Length == 0 || intervalOfLoads == storage.Interval)
        {
            return;
        }

        intervalOfLoads = null;
        Array.ForEach(loads, static load => load.Clear());
        foreach ((double tau, KernelCall call) in loadKernels)
        {
            assembler.Run(call, 1, storage.Interval.At(tau));
        }

        intervalOfLoads = storage.Interval;
    }

    private sealed record LoadSum(Unknown Equation, bool Timed);

    private sealed record BoundLoad(double Tau, KernelCall Call);

    private sealed record BoundVector(VectorTerm Term, DofVector Target);

    private sealed record BoundMatrix(MatrixTerm Term, BoundCombination Argument, DofVector Target);
}
