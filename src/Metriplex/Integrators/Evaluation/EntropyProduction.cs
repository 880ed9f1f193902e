using Metriplex.Integrators.Equations;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;

namespace Metriplex.Integrators.Evaluation;

/// <summary>A solved step's ⟨G c, c⟩.</summary>
internal sealed class EntropyProduction
{
    private readonly Test[] tests;
    private readonly Square[] squares;
    private readonly (TermEvaluator Terms, BlockVector Rows)? metric;

    public EntropyProduction(StepStorage storage)
    {
        StepEquations equations = storage.Equations;
        int entropy = Array.FindIndex(equations.Functionals, mixed => mixed.Role == Role.DeltaS);
        LinearCombination[] mixed = entropy < 0 ? [] : equations.Balances[entropy];
        tests = [.. mixed.Zip(equations.Increments, (test, increment) =>
            new Test(storage.Bind(test, increment.Space), equations.Path.Weight(increment)))];

        // If each term is a symmetric matrix times the very variable that it is tested with, the sum is one of squares.
        squares = [.. equations.Metric.Matrices.Select(term =>
            new Square(term.Matrix, storage.BlockOf(term.Equation), term.Argument.RatioTo(mixed[storage.BlockOf(term.Equation)])))];
        if (equations.Metric.Kernels.Count > 0
            || !Array.TrueForAll(squares, square => square.Matrix.IsSymmetric && double.IsFinite(square.Factor)))
        {
            BlockVector rows = storage.NewIncrementVector();
            metric = (new TermEvaluator(storage, equations.Metric, rows), rows);
        }
    }

    public double Evaluate()
    {
        double production = 0;
        if (metric is not var (terms, rows))
        {
            foreach ((SparseMatrix matrix, int block, double factor) in squares)
            {
                production += tests[block].Weight * factor * matrix.Quadratic(tests[block].Mixed.Evaluate());
            }

            return production;
        }

        rows.Clear();
        terms.Add(stepSize: 1);
        for (int block = 0; block < tests.Length; block++)
        {
            production += tests[block].Weight * tests[block].Mixed.Evaluate().Dot(rows.Blocks[block]);
        }

        return production;
    }

    private sealed record Test(BoundCombination Mixed, double Weight);

    private sealed record Square(SparseMatrix Matrix, int Block, double Factor);
}
