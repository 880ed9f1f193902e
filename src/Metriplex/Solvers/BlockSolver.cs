using System.Runtime.CompilerServices;
using Metriplex.LinearAlgebra;
using Metriplex.LinearAlgebra.Factorizations;

namespace Metriplex.Solvers;

/// <summary>Solves with a block matrix to round-off, by iterative refinement. It may be a saddle point.</summary>
/// <remarks>It keeps the matrix and reads it in each solve, so a change of its values calls for <see cref="Refactor"/>.</remarks>
internal sealed class BlockSolver
{
    private const int MostRefinements = 8;

    // A residual this small beside the terms that cancel in it is the rounding of their sum.
    private const double RoundOff = 1e-15;

    // Terms this small beside those of the largest row may be nothing but the noise of a solve.
    private const double NoiseShare = 1e-12;

    // Refinement that stops with a residual above this share of the largest terms has not solved the system.
    private const double Stalled = 1e-10;

    // Refinement changes a solution by its condition number times round-off, and that of a singular system by about its own size.
    private const double SingularChange = 1e-4;

    private readonly BlockMatrix matrix;
    private readonly ComputeContext context;
    private readonly IFactorization factors;
    private readonly BlockEquilibration scales;
    private readonly double[] load;
    private readonly double[] residual;
    private readonly double[] terms;
    private bool isFactored;
    private double largestTerms;

    private BlockSolver(BlockMatrix matrix, bool[] isMultiplier, ComputeContext context, IFactorization? iteration)
    {
        (this.matrix, this.context, factors) = (matrix, context, iteration ?? new PivotingLU(matrix.Pattern, isMultiplier, context.Team));
        scales = (factors as PivotingLU)?.Scales ?? new BlockEquilibration(matrix.Pattern, isMultiplier);
        (load, residual, terms) = (new double[matrix.Pattern.Count], new double[matrix.Pattern.Count], new double[matrix.Pattern.Count]);
    }

    /// <summary>The corrections that the last solve made to its first answer.</summary>
    public int Refinements { get; private set; }

    /// <summary>Factors a matrix. Null if it is singular, as with a multiplier whose free constant is not pinned.</summary>
    /// <param name="matrix">The matrix.</param>
    /// <param name="isMultiplier">Whether each block's diagonal is zero.</param>
    /// <param name="context">The threads.</param>
    /// <param name="iteration">To use in the place of complete factors. A matrix that it does not suit counts as singular.</param>
    public static BlockSolver? Create(BlockMatrix matrix, bool[] isMultiplier, ComputeContext context, IFactorization? iteration = null)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(isMultiplier.Length, matrix.Size);
        var solver = new BlockSolver(matrix, isMultiplier, context, iteration);
        return solver.Refactor() ? solver : null;
    }

    /// <summary>Factors the matrix's present values. False if it is singular, and nothing can then be solved.</summary>
    public bool Refactor() => isFactored =
        !context.Any(!(factors.Factor(matrix) && (factors is PivotingLU || scales.Balance(matrix)))) && !context.Any(!SolvesAnyLoad());

    /// <summary>Tells whether the solution is right, as that of an iteration may not be. The two vectors may be the same.</summary>
    public bool Solve(BlockVector rightSide, BlockVector solution)
    {
        if (!isFactored)
        {
            throw new InvalidOperationException("The matrix is singular.");
        }

        Span<double> x = solution.Span[..load.Length];
        rightSide.Span[..load.Length].CopyTo(load);
        factors.Solve(load, x);
        solution.UpdateGhosts();
        double before = double.PositiveInfinity;
        for (Refinements = 0; ; Refinements++)
        {
            double error = context.Max(BackwardError(x));
            if (!(error > RoundOff && error < before / 2) || Refinements == MostRefinements)
            {
                break;
            }

            factors.Solve(residual, residual);
            Vectors.Add(1, residual, x);
            solution.UpdateGhosts();
            before = error;
        }

        // A load that is not finite is no fault of the solver, and shows in the solution.
        double left = 0;
        for (int row = 0; row < residual.Length; row++)
        {
            left = Math.Max(left, Math.Abs(residual[row]) * scales.RowScales[row]);
        }

        return !(context.Max(left) > Stalled * context.Max(largestTerms));
    }

    /// <summary>
    /// Round-off seldom leaves a pivot of exactly zero, so a singular matrix shows only in a solution that does not settle.
    /// </summary>
    private bool SolvesAnyLoad()
    {
        (double[] rowScales, double[] columnScales) = (scales.RowScales, scales.ColumnScales);
        var random = new Random(1);
        for (int row = 0; row < load.Length; row++)
        {
            load[row] = (random.NextDouble() - 0.5) / rowScales[row];
        }

        double[] x = new double[load.Length];
        factors.Solve(load, x);
        BackwardError(x);
        factors.Solve(residual, residual);
        double size = 0, change = 0;
        for (int column = 0; column < x.Length; column++)
        {
            size = Math.Max(size, Math.Abs(x[column]) / columnScales[column]);
            change = Math.Max(change, Math.Abs(residual[column]) / columnScales[column]);
        }

        return double.IsFinite(size) && change <= SingularChange * size;
    }

    /// <summary>Sets the residual, and gives its largest share of the terms that cancel in it, which has no units.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double BackwardError(ReadOnlySpan<double> x)
    {
        int[] starts = matrix.Pattern.Starts;
        for (int row = 0; row < load.Length; row++)
        {
            (residual[row], terms[row]) = (load[row], Math.Abs(load[row]));
        }

        for (int index = 0; index < matrix.Size * matrix.Size; index++)
        {
            (int row, int column) = Math.DivRem(index, matrix.Size);
            if (!scales.IsZero(row, column))
            {
                Subtract(matrix[row, column], x[starts[column]..], residual.AsSpan(starts[row]), terms.AsSpan(starts[row]));
            }
        }

        // Where the solution is zero, as at a fixed value, its noise is all that a row has. Such a row is measured by the largest.
        double[] units = scales.RowScales;
        double largest = 0, error = 0;
        for (int row = 0; row < terms.Length; row++)
        {
            largest = Math.Max(largest, terms[row] * units[row]);
        }

        for (int row = 0; row < terms.Length && largest != 0; row++)
        {
            double size = terms[row] * units[row];
            error = Math.Max(error, Math.Abs(residual[row]) * units[row] / (size > NoiseShare * largest ? size : largest));
        }

        largestTerms = largest;
        return error;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Subtract(MatrixBlock block, ReadOnlySpan<double> x, Span<double> residual, Span<double> terms)
    {
        (int[] starts, int[] columns) = (block.Pattern.RowStart, block.Pattern.Columns);
        for (int dof = 0; dof < block.Pattern.Count; dof++)
        {
            double sum = 0, size = 0;
            for (int entry = starts[dof], end = starts[dof + 1]; entry < end; entry++)
            {
                double term = block[entry] * x[columns[entry]];
                (sum, size) = (sum + term, size + Math.Abs(term));
            }

            residual[dof] -= sum;
            terms[dof] += size;
        }
    }
}
