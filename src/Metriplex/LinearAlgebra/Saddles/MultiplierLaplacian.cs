using System.Runtime.CompilerServices;

namespace Metriplex.LinearAlgebra.Saddles;

/// <summary>L = B D⁻¹ C for a matrix [F C; B 0], where D is the diagonal of the mass. For a pressure it is like a Laplacian.</summary>
/// <remarks>The multipliers come last among the blocks, and L has them all as one scalar unknown.</remarks>
internal sealed class MultiplierLaplacian
{
    // Factors of L stay useful while it changes by less than this share of its diagonal.
    private const double SlightChange = 0.05;

    private readonly SaddleShape shape;
    private readonly double[] row;

    public MultiplierLaplacian(SaddleShape shape)
    {
        (this.shape, Matrix, row) = (shape, new PointBlockMatrix(shape.LaplacianPattern, 1), new double[shape.MultiplierCount]);
        Diagonal = new double[row.Length];
    }

    public PointBlockMatrix Matrix { get; }

    /// <summary>That of L; zero in the rows that are not solved, where <see cref="Matrix"/> has only a diagonal of 1.</summary>
    public double[] Diagonal { get; }

    /// <summary>Computes L, and tells whether it has changed enough to need new factors.</summary>
    public bool Update(BlockMatrix matrix)
    {
        double[] diagonal = new double[row.Length];
        SparsityPattern pattern = Matrix.Pattern;
        for (int block = shape.Primal; block < matrix.Size; block++)
        {
            for (int dof = 0, node = shape.Range(block).Start.Value; dof < matrix.Pattern[block, block].Count; dof++, node++)
            {
                AddRow(matrix, block, dof);
                (diagonal[node], row[node]) = (row[node], row[node] == 0 ? 1 : row[node]);
                for (int entry = pattern.RowStart[node]; entry < pattern.RowStart[node + 1]; entry++)
                {
                    (Matrix.Values[entry], row[pattern.Columns[entry]]) = (row[pattern.Columns[entry]], 0);
                }
            }
        }

        bool hasChanged = diagonal.Where((value, node) => !(Math.Abs(value - Diagonal[node]) <= SlightChange * Math.Abs(value))).Any();
        hasChanged = shape.Ranks.Any(hasChanged);
        (hasChanged ? diagonal : []).CopyTo(Diagonal, 0);
        return hasChanged;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRow(BlockMatrix matrix, int block, int dof)
    {
        foreach (int held in shape.HeldBy(block))
        {
            (MatrixBlock constraint, SparseMatrix mass) = (matrix[block, held], shape.Masses[held]);
            foreach (int other in shape.Holding(held))
            {
                MatrixBlock force = matrix[held, other];
                Span<double> sums = row.AsSpan(shape.Range(other));
                for (int entry = constraint.Pattern.RowStart[dof]; entry < constraint.Pattern.RowStart[dof + 1]; entry++)
                {
                    int middle = constraint.Pattern.Columns[entry];
                    double weight = constraint[entry] / mass.Values[mass.Pattern.Diagonal[middle]];
                    for (int read = force.Pattern.RowStart[middle]; read < force.Pattern.RowStart[middle + 1]; read++)
                    {
                        sums[force.Pattern.Columns[read]] += weight * force[read];
                    }
                }
            }
        }
    }
}
