using MathNet.Numerics.LinearAlgebra;
using Metriplex.LinearAlgebra;
using Metriplex.LinearAlgebra.Factorizations;

namespace Metriplex.Tests.LinearAlgebra;

/// <summary>Seeded matrices and vectors, and plain reference operations on them.</summary>
internal static class TestMatrices
{
    public static double[] RandomVector(int length, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, length).Select(_ => 2 * random.NextDouble() - 1)];
    }

    /// <summary>Random entries; in each diagonal block, a cyclic shift of the identity outweighs them by a factor.</summary>
    public static PointBlockMatrix General(SparsityPattern graph, int blockSize, int seed, double dominance = 1)
    {
        var matrix = new PointBlockMatrix(graph, blockSize);
        RandomVector(matrix.Values.Length, seed).CopyTo(matrix.Values, 0);
        for (var node = 0; node < graph.Count; node++)
        {
            for (var row = 0; row < blockSize; row++)
            {
                var first = (graph.Diagonal[node] * blockSize + row) * blockSize;
                matrix.Values[first + row] = 0;
                matrix.Values[first + (row + 1) % blockSize] = dominance * graph.Row(node).Length * blockSize;
            }
        }

        return matrix;
    }

    /// <summary>A graph Laplacian with random weights, plus a multiple of the identity.</summary>
    public static PointBlockMatrix Laplacian(SparsityPattern graph, int seed, double shift = 0.1)
    {
        var matrix = new PointBlockMatrix(graph, 1);
        var random = new Random(seed);
        for (var node = 0; node < graph.Count; node++)
        {
            matrix.Values[graph.Diagonal[node]] += shift;
            foreach (var other in graph.Row(node)[..(graph.Diagonal[node] - graph.RowStart[node])])
            {
                var weight = 0.5 + random.NextDouble();
                matrix.Values[graph.Find(node, other)] = matrix.Values[graph.Find(other, node)] = -weight;
                matrix.Values[graph.Diagonal[node]] += weight;
                matrix.Values[graph.Diagonal[other]] += weight;
            }
        }

        return matrix;
    }

    /// <summary>A Laplacian for each unknown, and a skew coupling among the unknowns of each node.</summary>
    public static PointBlockMatrix Diffusions(SparsityPattern graph, int blockSize)
    {
        var matrix = new PointBlockMatrix(graph, blockSize);
        for (var row = 0; row < blockSize; row++)
        {
            matrix.Blocks[row, row].Add(1, Laplacian(graph, seed: row, shift: 2).Values);
            for (var node = 0; node < graph.Count && row > 0; node++)
            {
                (matrix.Blocks.Diagonal(row, node, row - 1), matrix.Blocks.Diagonal(row - 1, node, row)) = (1, -1);
            }
        }

        return matrix;
    }

    /// <summary>Visits each stored value's index with its block-major row and column.</summary>
    public static void ForEach(PointBlockMatrix matrix, Action<int, int, int> visit)
    {
        var (graph, size) = (matrix.Pattern, matrix.BlockSize);
        for (int node = 0, index = 0; node < graph.Count; node++)
        {
            foreach (var other in graph.Row(node))
            {
                for (var k = 0; k < size * size; k++)
                {
                    visit(index++, k / size * graph.Count + node, k % size * graph.Count + other);
                }
            }
        }
    }

    public static Matrix<double> ToDense(PointBlockMatrix matrix)
    {
        var size = matrix.Pattern.Count * matrix.BlockSize;
        var dense = Matrix<double>.Build.Dense(size, size);
        ForEach(matrix, (index, row, column) => dense[row, column] = matrix.Values[index]);
        return dense;
    }

    public static double[] DenseSolve(PointBlockMatrix matrix, double[] rightSide) =>
        ToDense(matrix).Solve(Vector<double>.Build.Dense(rightSide)).ToArray();

    public static double[] Multiply(PointBlockMatrix matrix, double[] vector)
    {
        var product = new double[vector.Length];
        ForEach(matrix, (index, row, column) => product[row] += matrix.Values[index] * vector[column]);
        return product;
    }

    public static double[] Solve(IFactorization factorization, double[] rightSide)
    {
        var solution = new double[rightSide.Length];
        factorization.Solve(rightSide, solution);
        return solution;
    }

    /// <summary>Defect correction from zero.</summary>
    public static double[] Refine(IFactorization factorization, PointBlockMatrix matrix, double[] rightSide, int sweeps)
    {
        var solution = new double[rightSide.Length];
        for (var sweep = 0; sweep < sweeps; sweep++)
        {
            var correction = Solve(factorization, [.. rightSide.Zip(Multiply(matrix, solution), (b, ax) => b - ax)]);
            solution = [.. solution.Zip(correction, (x, dx) => x + dx)];
        }

        return solution;
    }

    public static void AssertClose(double[] expected, double[] actual, double tolerance)
    {
        Assert.All(actual, value => Assert.True(double.IsFinite(value)));
        var error = expected.Zip(actual, (a, b) => Math.Abs(a - b)).Max() / expected.Max(Math.Abs);
        Assert.InRange(error, 0, tolerance);
    }
}
