using Metriplex.LinearAlgebra;
using Metriplex.LinearAlgebra.Factorizations;
using Metriplex.LinearAlgebra.Multigrid;
using Metriplex.Threading;
using static Metriplex.Tests.LinearAlgebra.TestMatrices;

namespace Metriplex.Tests.LinearAlgebra;

/// <summary>The cycles that multigrid needs do not grow with the mesh, where incomplete factors alone need ever more.</summary>
public class MultigridTests
{
    [Theory]
    [InlineData("fixed", 2, 1, 24, 1)]
    [InlineData("fixed", 2, 1, 24, 3)]
    [InlineData("fixed", 2, 3, 8, 1)]
    [InlineData("fixed", 3, 1, 5, 1)]
    [InlineData("pinned", 2, 1, 24, 1)]
    [InlineData("pinned", 2, 2, 12, 2)]
    [InlineData("fourth order", 2, 1, 24, 1)]
    [InlineData("fourth order", 2, 2, 12, 2)]
    [InlineData("hinged", 2, 1, 24, 1)]
    [InlineData("wave", 2, 1, 24, 2)]
    [InlineData("dispersion", 2, 1, 24, 1)]
    public void CyclesStayFlatUnderRefinement(string name, int dimension, int degree, int cells, double grading)
    {
        PointBlockMatrix coarse = Problem(name, new TestSpaces(dimension, cells, grading), degree);
        PointBlockMatrix fine = Problem(name, new TestSpaces(dimension, 4 * cells, grading), degree);

        int cycles = Uses(Cycle(fine), fine);

        Assert.InRange(cycles, 3, Math.Min(20, Uses(Cycle(coarse), coarse) + 6));
        Assert.InRange(Uses(Smoother(fine), fine), dimension == 2 ? 2 * cycles : cycles + 1, int.MaxValue);
    }

    [Theory]
    [InlineData(1e-6)]
    [InlineData(1e6)]
    public void IslandsOfAnotherMaterialCostFewMoreCycles(double contrast)
    {
        const int Side = 80;
        PointBlockMatrix matrix = Laplacian(TestGraphs.Torus(Side), seed: 1, shift: 1e-4);
        int plain = Uses(Cycle(matrix), matrix);
        static bool IsInside(int node) => node % Side % 20 < 9 && node / Side % 16 < 7;
        ForEach(matrix, (index, row, column) =>
        {
            double change = row != column && IsInside(row) && IsInside(column) ? (contrast - 1) * matrix.Values[index] : 0;
            matrix.Values[index] += change;
            matrix.Values[matrix.Pattern.Diagonal[row]] -= change;
        });

        Assert.InRange(Uses(Cycle(matrix), matrix), 3, plain + 6);
    }

    [Fact]
    public void TheComponentsOfAVectorAreCoarsenedApart()
    {
        PointBlockMatrix matrix = MixedSystem.Elasticity(new TestSpaces(2, 40), blocks: 1).Assemble(step: 100).AsPointBlocks();

        Assert.InRange(2 * Uses(Cycle(matrix, components: 2), matrix), 6, Uses(Smoother(matrix), matrix));
    }

    [Fact]
    public void ThreadsShareACycle()
    {
        PointBlockMatrix matrix = Diffusions(TestGraphs.Torus(130), blockSize: 2);
        double[] load = RandomVector(2 * matrix.Pattern.Count, seed: 2);
        MultigridCycle alone = Cycle(matrix), shared = new(Smoother(matrix), new WorkerTeam(3));
        Assert.True(alone.Factor(matrix) && shared.Factor(matrix));

        AssertClose(Solve(alone, load), Solve(shared, load), 1e-13);
    }

    [Fact]
    public void OnlyALaplacianCountsAsDiffusive()
    {
        var box = new TestSpaces(2, 6);
        TestSpace space = box.Lagrange(2);
        bool IsDiffusive(Func<Shape, Shape, double> form) =>
            Couplings.IsDiffusive(box.Matrix(space)[0, 0] with { Values = box.Form(space, space, form) }, components: 1);

        Assert.True(IsDiffusive(Stiffness) && IsDiffusive((v, u) => Mass(v, u) - Stiffness(v, u)));
        Assert.False(IsDiffusive(Mass) || IsDiffusive((v, u) => (v.Value[0] * u.Gradient[0]) - (u.Value[0] * v.Gradient[0])));
    }

    private static double Mass(Shape v, Shape u) => v.Value[0] * u.Value[0];

    private static double Stiffness(Shape v, Shape u) => Enumerable.Range(0, 3).Sum(axis => v.Gradient[axis] * u.Gradient[axis]);

    private static PointBlockMatrix Problem(string name, TestSpaces box, int degree)
    {
        // The multiples of the mass matrix and of the Laplacian in each block, row by row.
        (double Mass, double Stiffness)[] blocks = name switch
        {
            "fixed" or "pinned" => [(0, 1)],
            "fourth order" or "hinged" => [(1, 0), (0, 0.1), (0.5, -0.1), (1, 0)],
            "wave" => [(1, 0), (-1, 0), (0, 1), (1, 0)],
            _ => [(1, 0), (0, 1), (0, -1), (1, 0)],
        };
        TestSpace space = box.Lagrange(degree);
        BlockMatrix matrix = box.Matrix(blocks.Length == 1 ? [space] : [space, space]);
        (double[] mass, double[] stiffness) = (box.Form(space, space, Mass), box.Form(space, space, Stiffness));
        foreach ((int index, (double ofMass, double ofStiffness)) in blocks.Index())
        {
            matrix[index / matrix.Size, index % matrix.Size].Add(ofMass, mass);
            matrix[index / matrix.Size, index % matrix.Size].Add(ofStiffness, stiffness);
        }

        foreach (int dof in name switch { "fixed" or "hinged" or "wave" => space.Boundary, "pinned" => [0], _ => [] })
        {
            for (int block = 0; block < matrix.Size; block++)
            {
                matrix.ReplaceRow(block, dof, block, 1e-3);
            }
        }

        return matrix.AsPointBlocks();
    }

    private static IncompleteLU Smoother(PointBlockMatrix matrix) => new(matrix.Pattern, matrix.BlockSize, fillLevel: 1, new WorkerTeam(1));

    private static MultigridCycle Cycle(PointBlockMatrix matrix, int components = 1) =>
        new(Smoother(matrix), new WorkerTeam(1), components);

    /// <summary>How often a rough inverse is used to gain eight digits.</summary>
    private static int Uses(IFactorization inverse, PointBlockMatrix matrix)
    {
        var solver = new KrylovSolver(inverse, tolerance: 1e-8, mostSteps: 300);
        double[] expected = [.. RandomVector(matrix.Pattern.Count * matrix.BlockSize, seed: 1).Select(value => 1 + value)];
        Assert.True(solver.Factor(matrix));
        AssertClose(expected, Solve(solver, Multiply(matrix, expected)), 1e-3);
        return solver.Uses;
    }
}
