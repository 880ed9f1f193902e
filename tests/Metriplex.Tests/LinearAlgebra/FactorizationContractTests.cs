using Metriplex.LinearAlgebra;
using Metriplex.LinearAlgebra.Factorizations;
using Metriplex.Threading;
using static Metriplex.Tests.LinearAlgebra.TestMatrices;

namespace Metriplex.Tests.LinearAlgebra;

/// <summary>What every <see cref="IFactorization"/> promises.</summary>
public class FactorizationContractTests
{
    public static TheoryData<string, int> Methods { get; } = new()
    {
        { "banded", 1 }, { "banded", 2 }, { "banded", 5 },
        { "incomplete", 1 }, { "incomplete", 2 }, { "incomplete", 3 }, { "incomplete", 4 }, { "incomplete", 6 },
        { "multigrid", 1 }, { "multigrid", 2 }, { "multigrid", 3 }, { "multigrid", 5 },
        { "cholesky", 1 }, { "single cholesky", 1 },
        { "lu", 1 }, { "lu", 3 }, { "single lu", 2 },
        { "pivoting", 1 }, { "pivoting", 3 }, { "single pivoting", 2 },
    };

    [Theory]
    [MemberData(nameof(Methods))]
    public void SolvesEveryGraph(string method, int blockSize)
    {
        foreach (string name in TestGraphs.Names)
        {
            var (factorization, matrix) = Create(method, TestGraphs.Named(name), blockSize);
            var expected = RandomVector(matrix.Pattern.Count * blockSize, seed: 2);

            Assert.True(factorization.Factor(matrix), name);

            var sweeps = method is "incomplete" or "multigrid" ? 12 : IsSingle(method) ? 3 : 1;
            AssertClose(expected, Refine(factorization, matrix, Multiply(matrix, expected), sweeps), 1e-11);
            Assert.True(factorization.FactorCost > factorization.SolveCost && factorization.SolveCost > 0);
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void SolvesInPlaceAndLeavesTheMatrixAlone(string method, int blockSize)
    {
        var (factorization, matrix) = Create(method, TestGraphs.Named("pieces"), blockSize);
        double[] values = [.. matrix.Values];
        Assert.True(factorization.Factor(matrix));
        Assert.Equal(values, matrix.Values);
        var vector = RandomVector(matrix.Pattern.Count * blockSize, seed: 3);
        var expected = Solve(factorization, vector);

        Array.Fill(matrix.Values, double.NaN);
        factorization.Solve(vector, vector);

        Assert.Equal(expected, vector);
        Assert.All(Solve(factorization, new double[vector.Length]), value => Assert.Equal(0, value));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void RefusesValuesThatAreNotFiniteAndThenRecovers(string method, int blockSize)
    {
        var (factorization, matrix) = Create(method, TestGraphs.Torus(9), blockSize);
        var rightSide = RandomVector(81 * blockSize, seed: 4);
        Assert.True(factorization.Factor(matrix));
        var expected = Solve(factorization, rightSide);
        var random = new Random(5);
        for (var trial = 0; trial < 60; trial++)
        {
            var index = random.Next(matrix.Values.Length);
            var value = matrix.Values[index];
            matrix.Values[index] = trial % 2 == 0 ? double.NaN : double.PositiveInfinity;
            Assert.False(factorization.Factor(matrix));
            matrix.Values[index] = value;
        }

        Assert.False(factorization.Factor(new PointBlockMatrix(matrix.Pattern, blockSize)));
        Assert.True(factorization.Factor(matrix));
        Assert.Contains(Solve(factorization, [.. rightSide.Select(_ => double.NaN)]), double.IsNaN);
        Assert.Equal(expected, Solve(factorization, rightSide));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void IsIndifferentToUnits(string method, int blockSize)
    {
        var graph = TestGraphs.Torus(9);
        foreach (var (scale, size) in new[] { (1e-30, 1e-60), (1e30, 1e60), (1e-30, 1e60) })
        {
            var (factorization, matrix) = Create(method, graph, blockSize);
            var rightSide = RandomVector(graph.Count * blockSize, seed: 6);
            Assert.True(factorization.Factor(matrix));
            var expected = Solve(factorization, rightSide);
            double RowUnit(int i) => scale * Math.Pow(1e25, i / graph.Count % 3);
            double ColumnUnit(int i) => Math.Pow(1e-45, i / graph.Count % 2);

            ForEach(matrix, (index, row, column) => matrix.Values[index] *= RowUnit(row) * ColumnUnit(column));
            Assert.True(factorization.Factor(matrix));
            var solution = Solve(factorization, [.. rightSide.Select((value, i) => value * size * RowUnit(i))]);

            var tolerance = method is "incomplete" or "multigrid" || IsSingle(method) ? 1e-5 : 1e-12;
            AssertClose(expected, [.. solution.Select((value, i) => value / size * ColumnUnit(i))], tolerance);
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void AllocatesNothingOnceStarted(string method, int blockSize)
    {
        var (factorization, matrix) = Create(method, TestGraphs.Torus(10), blockSize);
        var vector = RandomVector(100 * blockSize, seed: 7);
        factorization.Factor(matrix);
        factorization.Solve(vector, vector);

        var before = GC.GetAllocatedBytesForCurrentThread();
        factorization.Factor(matrix);
        factorization.Solve(vector, vector);

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void RefusesOtherShapes(string method, int blockSize)
    {
        var (factorization, matrix) = Create(method, TestGraphs.Torus(4), blockSize);

        Assert.Throws<ArgumentException>(() => factorization.Factor(new PointBlockMatrix(TestGraphs.Torus(3), blockSize)));
        Assert.Throws<ArgumentException>(() => factorization.Factor(new PointBlockMatrix(matrix.Pattern, blockSize + 1)));
        Assert.True(factorization.Factor(matrix));
        Assert.Throws<ArgumentOutOfRangeException>(() => factorization.Solve(new double[16 * blockSize], new double[15]));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void AcceptsAGraphWithoutNodes(string method, int blockSize)
    {
        var (factorization, matrix) = Create(method, SparsityPattern.FromCells(0, [], 2), blockSize);

        Assert.True(factorization.Factor(matrix));
        Assert.Empty(Solve(factorization, []));
    }

    private static bool IsSingle(string method) => method.StartsWith("single", StringComparison.Ordinal);

    private static (IFactorization Factorization, PointBlockMatrix Matrix) Create(string method, SparsityPattern graph, int blockSize)
    {
        var team = new WorkerTeam(1);
        return method switch
        {
            "banded" => (new BandedLU(graph, blockSize), General(graph, blockSize, seed: 1)),
            "incomplete" => (new IncompleteLU(graph, blockSize, fillLevel: 1, team), General(graph, blockSize, seed: 1)),
            "multigrid" => (new MultigridCycle(new IncompleteLU(graph, blockSize, fillLevel: 1, team), team), Diffusions(graph, blockSize)),
            "lu" or "single lu" => (new SparseLU(graph, blockSize, team, singlePrecision: method != "lu"), General(graph, blockSize, seed: 1)),
            "pivoting" or "single pivoting" => (
                new PivotingLU(BlockPattern.Of(blockSize, (_, _) => graph), new bool[blockSize], team, method != "pivoting"),
                General(graph, blockSize, seed: 1)),
            _ => (new SparseCholesky(graph, team, singlePrecision: method != "cholesky"), Laplacian(graph, seed: 1)),
        };
    }
}
