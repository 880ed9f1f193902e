using System.Runtime.CompilerServices;

namespace Metriplex.LinearAlgebra.Saddles;

/// <summary>The inverse of B F⁻¹ C as α L⁻¹ plus a diagonal, after Cahouet and Chabard, with both read off the matrix.</summary>
/// <remarks>
/// F acts on smooth functions as α times the mass does, and that gives the first term. What its diagonal has beyond that, as from
/// viscosity, acts on rough ones, and gives the second. The sum is good for any length of step and any size of cell.
/// </remarks>
internal sealed class SchurWeights(SaddleShape shape)
{
    // The diagonal of a Laplacian is about twice what it does to the roughest gradient that a multiplier has.
    private const double RoughShare = 0.5;

    // A median over so many rows is not misled by those at the sides.
    private const int SampledRows = 101;

    /// <summary>For each multiplier, the factor on L⁻¹.</summary>
    public double[] Smooth { get; } = new double[shape.Pattern.Size];

    /// <summary>The diagonals between multipliers of one space, as those of a step's stages are.</summary>
    public List<(int Row, int Column, double[] Values)> Rough { get; } = [];

    public void Update(BlockMatrix matrix, double[] laplacianDiagonal)
    {
        (double Share, double Lumping)[] masses =
            [.. Enumerable.Range(0, shape.Primal).Select(block => MassOf(matrix[block, block], block))];
        Rough.Clear();
        for (int row = shape.Primal; row < matrix.Size; row++)
        {
            Smooth[row] = shape.HeldBy(row) is [var held, ..] ? masses[held].Share * masses[held].Lumping : 1;
            for (int column = shape.Primal; column < matrix.Size; column++)
            {
                // A single number pushes everywhere alike, and has no rough part.
                if (matrix.Pattern[row, column] is not { IsSquare: true, Count: > 1 and var count })
                {
                    continue;
                }

                double[] values = new double[count];
                foreach ((int left, int right) in shape.HeldBy(row).SelectMany(left => shape.HeldBy(column).Select(right => (left, right))))
                {
                    AddRough(matrix, (row, left, right, column), left == right ? masses[left].Share : 0, values);
                }

                Span<double> ofRow = laplacianDiagonal.AsSpan(shape.Range(row)), ofColumn = laplacianDiagonal.AsSpan(shape.Range(column));
                for (int dof = 0; dof < count; dof++)
                {
                    values[dof] = ofRow[dof] == 0 || ofColumn[dof] == 0 ? 0 : RoughShare * values[dof] / ofRow[dof] / ofColumn[dof];
                }

                Rough.Add((row, column, values));
            }
        }
    }

    /// <summary>The multiple of the mass that a block acts as on constants, and the ratio of the whole mass to its diagonal.</summary>
    private (double Share, double Lumping) MassOf(MatrixBlock block, int index)
    {
        (SparseMatrix mass, SparsityPattern pattern) = (shape.Masses[index], block.Pattern);
        List<double> shares = [];
        double whole = 0, diagonals = 0;
        for (int sample = 0; sample < SampledRows; sample++)
        {
            int row = (int)((sample + 0.5) * pattern.Count / SampledRows);
            double diagonal = mass.Values[pattern.Diagonal[row]], sum = 0;
            bool isFixed = true;
            for (int entry = pattern.RowStart[row]; entry < pattern.RowStart[row + 1]; entry++)
            {
                (sum, isFixed) = (sum + block[entry], isFixed && (block[entry] == 0 || entry == pattern.Diagonal[row]));
            }

            // At higher degrees some rows of the mass sum to nothing.
            double lumped = shape.IsNodal[index] ? mass.RowSums[row] : diagonal;
            (whole, diagonals) = (whole + lumped, diagonals + diagonal);
            if (!isFixed && lumped > diagonal / 2)
            {
                shares.Add((shape.IsNodal[index] ? sum : block[pattern.Diagonal[row]]) / lumped);
            }
        }

        shares.Sort();
        double[] medians = [.. shape.Ranks.Concatenate<double>(shares.Count > 0 ? [shares[shares.Count / 2]] : []).Order()];
        return (medians.Length > 0 ? medians[medians.Length / 2] : 1, Math.Max(1, shape.Ranks.Sum(whole) / shape.Ranks.Sum(diagonals)));
    }

    /// <summary>Adds the diagonal of B D⁻¹ E D⁻¹ C, where E is the diagonal of a block of F without its share of the mass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRough(BlockMatrix matrix, (int Row, int Left, int Right, int Column) path, double share, double[] sums)
    {
        MatrixBlock constraint = matrix[path.Row, path.Left], middle = matrix[path.Left, path.Right];
        MatrixBlock force = matrix[path.Right, path.Column];
        (double[] leftMass, double[] rightMass) = (shape.Masses[path.Left].Values, shape.Masses[path.Right].Values);
        for (int dof = 0; dof < sums.Length && middle is { IsAbsent: false, Pattern.IsSquare: true }; dof++)
        {
            for (int entry = constraint.Pattern.RowStart[dof]; entry < constraint.Pattern.RowStart[dof + 1]; entry++)
            {
                int held = constraint.Pattern.Columns[entry], diagonal = middle.Pattern.Diagonal[held];
                double beyondMass = (middle[diagonal] / leftMass[diagonal]) - share;
                sums[dof] += constraint[entry] * beyondMass * force[force.Pattern.Find(held, dof)] / rightMass[diagonal];
            }
        }
    }
}
