using Metriplex.LinearAlgebra.Saddles;

namespace Metriplex.LinearAlgebra.Factorizations;

/// <summary>A rough inverse of [F C; B 0]: the multipliers by an estimate of the Schur complement, then the rest by F.</summary>
/// <remarks>It keeps the matrix, and reads C in each solve.</remarks>
internal sealed class SaddleFactors(SaddleShape shape, IFactorization primalFactors, IFactorization laplacianFactors) : IFactorization
{
    // Nanoseconds to form the products for one entry of B.
    private const double CostToCombine = 20;

    private readonly MultiplierLaplacian laplacian = new(shape);
    private readonly SchurWeights weights = new(shape);
    private readonly double[] load = new double[shape.Pattern.Count];
    private BlockMatrix? matrix;
    private BlockMatrix? primal;
    private bool isLaplacianFactored;

    /// <summary>Factors on the unknowns that make them comparable: the roots of the diagonals of F and of its Schur complement.</summary>
    public double[] Scales { get; } = new double[shape.Pattern.Count];

    public double FactorCost => primalFactors.FactorCost + (CostToCombine * Forces);

    public double SolveCost => primalFactors.SolveCost + laplacianFactors.SolveCost + (MatrixBlock.CostToMultiply * Forces);

    private double Forces { get; } = Enumerable.Range(0, shape.Primal)
        .Sum(block => shape.Holding(block).Sum(multiplier => (double)shape.Pattern[block, multiplier].Columns.Length));

    public bool Factor(PointBlockMatrix matrix) => Factor(matrix.Blocks);

    public bool Factor(BlockMatrix matrix)
    {
        (this.matrix, primal) = (matrix, this.matrix == matrix ? primal! : matrix.Part([.. Enumerable.Range(0, shape.Primal)]));
        isLaplacianFactored = (!laplacian.Update(matrix) && isLaplacianFactored) || laplacianFactors.Factor(laplacian.Matrix);
        weights.Update(matrix, laplacian.Diagonal);
        FindScales(matrix);
        return isLaplacianFactored && primalFactors.Factor(primal);
    }

    public void Solve(ReadOnlySpan<double> rightSide, Span<double> solution)
    {
        rightSide[..load.Length].CopyTo(load);
        Span<double> misses = load.AsSpan(shape.PrimalCount), multipliers = solution[shape.PrimalCount..load.Length];
        laplacianFactors.Solve(misses, multipliers);
        for (int block = shape.Primal; block < matrix!.Size; block++)
        {
            Span<double> own = multipliers[shape.Range(block)], diagonal = laplacian.Diagonal.AsSpan(shape.Range(block));
            for (int dof = 0; dof < own.Length; dof++)
            {
                own[dof] = diagonal[dof] != 0 ? -weights.Smooth[block] * own[dof] : own[dof] / matrix.Diagonal(block, dof, block);
            }
        }

        foreach ((int row, int column, double[] values) in weights.Rough)
        {
            Span<double> own = multipliers[shape.Range(row)], read = misses[shape.Range(column)];
            for (int dof = 0; dof < values.Length; dof++)
            {
                own[dof] -= values[dof] * read[dof];
            }
        }

        shape.MultiplierLayout?.UpdateGhosts(multipliers);
        for (int block = 0; block < shape.Primal; block++)
        {
            foreach (int multiplier in shape.Holding(block))
            {
                matrix[block, multiplier].MultiplyAdd(-1, multipliers[shape.Range(multiplier)], load.AsSpan(shape.Pattern.Range(block)));
            }
        }

        primalFactors.Solve(load.AsSpan(0, shape.PrimalCount), solution[..shape.PrimalCount]);
    }

    private void FindScales(BlockMatrix matrix)
    {
        for (int block = 0; block < matrix.Size; block++)
        {
            double[]? rough = weights.Rough.Find(term => term.Row == block && term.Column == block).Values;
            for (int dof = 0, place = shape.Pattern.Starts[block]; place < shape.Pattern.Starts[block + 1]; dof++, place++)
            {
                double diagonal = block >= shape.Primal && laplacian.Diagonal[place - shape.PrimalCount] is var own and not 0
                    ? 1 / (Math.Abs(weights.Smooth[block] / own) + Math.Abs(rough?[dof] ?? 0))
                    : Math.Abs(matrix.Diagonal(block, dof, block));
                Scales[place] = double.IsNormal(diagonal) ? Math.Sqrt(diagonal) : place > 0 ? Scales[place - 1] : 1;
            }
        }
    }
}
