using System.Runtime.CompilerServices;

namespace Metriplex.LinearAlgebra.Multigrid;

/// <summary>How strongly diffusion ties the nodes of a matrix together. Smooth errors vary little along strong ties.</summary>
internal static class Couplings
{
    // In a Laplacian the other entries of a row cancel its diagonal, and in a mass matrix they add to it.
    private const double LeastCancelled = 0.25;

    // A first derivative has no diagonal to speak of.
    private const double LeastDiagonal = 0.1;

    /// <summary>A symmetric scalar matrix whose rows sum to zero: the sum of the diffusive blocks, each in its own units.</summary>
    /// <returns>Null if there are none.</returns>
    /// <param name="matrix">Any matrix.</param>
    /// <param name="components">The successive rows that belong to one vector. Only like components are tied.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static PointBlockMatrix? Of(PointBlockMatrix matrix, int components)
    {
        SparsityPattern pattern = matrix.Pattern;
        double[] weights = new double[matrix.BlockSize * matrix.BlockSize];
        for (int block = 0; block < weights.Length; block++)
        {
            weights[block] = Weight(new MatrixBlock(pattern, matrix.Values, block, weights.Length), components);
        }
        if (!weights.AsSpan().ContainsAnyExcept(0.0))
        {
            return null;
        }

        var laplacian = new PointBlockMatrix(pattern, 1);
        (double[] ties, int[] mirrors) = (laplacian.Values, pattern.RowStart[..^1]);
        for (int row = 0; row < pattern.Count; row++)
        {
            for (int entry = pattern.RowStart[row]; entry < pattern.RowStart[row + 1]; entry++)
            {
                int column = pattern.Columns[entry], mirror = mirrors[column]++;
                if (!AreTied(row, column, components))
                {
                    continue;
                }

                double half = 0;
                for (int block = 0; block < weights.Length; block++)
                {
                    half += 0.5 * weights[block] * matrix.Values[(entry * weights.Length) + block];
                }

                ties[entry] += half;
                ties[mirror] += half;
                ties[pattern.Diagonal[row]] -= half;
                ties[pattern.Diagonal[column]] -= half;
            }
        }

        return laplacian;
    }

    /// <summary>Whether any block of a matrix is diffusive.</summary>
    public static bool HasDiffusion(BlockMatrix matrix, int components) => Enumerable.Range(0, matrix.Size * matrix.Size)
        .Any(index => IsDiffusive(matrix[index / matrix.Size, index % matrix.Size], components));

    /// <summary>Whether a block is like a Laplacian, so that coarse levels can remove its smooth errors.</summary>
    public static bool IsDiffusive(MatrixBlock block, int components) =>
        block is { IsAbsent: false, Pattern.IsSquare: true } && Weight(block, components) != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool AreTied(int row, int column, int components) =>
        column != row && (components == 1 || (column - row) % components == 0);

    /// <summary>One over the sum of a block's diagonal if it is diffusive, and otherwise zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Weight(MatrixBlock block, int components)
    {
        SparsityPattern pattern = block.Pattern;
        double diagonal = 0, others = 0, magnitudes = 0;
        for (int row = 0; row < pattern.Count; row++)
        {
            double magnitude = 0;
            for (int entry = pattern.RowStart[row]; entry < pattern.RowStart[row + 1]; entry++)
            {
                double value = AreTied(row, pattern.Columns[entry], components) ? block[entry] : 0;
                (others, magnitude) = (others + value, magnitude + Math.Abs(value));
            }

            // The row of a fixed node has an arbitrary diagonal.
            diagonal += magnitude > 0 ? block[pattern.Diagonal[row]] : 0;
            magnitudes += magnitude;
        }

        return -others / diagonal > LeastCancelled && Math.Abs(diagonal) > LeastDiagonal * magnitudes ? 1 / diagonal : 0;
    }
}
