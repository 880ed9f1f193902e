using Metriplex.LinearAlgebra;
using Metriplex.Solvers;
using Metriplex.Tests.LinearAlgebra;

namespace Metriplex.Tests.Solvers;

public class NullSpaceTests
{
    [Fact]
    public void ALargeMeanLeavesNoLoadForThePin()
    {
        const int Count = 200_000;
        SparsityPattern points = SparsityPattern.FromCells(Count, [], 2);
        var layout = new DofLayout(ComputeContext.Serial(), Count);
        DofVector one = new(layout), load = new(layout);
        one.Span.Fill(1);
        double[] volumes = [.. TestMatrices.RandomVector(Count, seed: 1).Select(noise => (2 + noise) / Count)];
        var nullSpace = new NullSpace(new ComponentConstants(new int[Count], 1, one, new SparseMatrix(points, volumes, layout)), [false]);
        Vectors.Combine(0.7, volumes, 1e-14 / Count, TestMatrices.RandomVector(Count, seed: 2), load.Span);

        nullSpace.MakeCompatible(load);

        // The pin takes up the sum, which must be far below the rounding of one node's load.
        Assert.InRange(Math.Abs(load.Span.ToArray().Sum()), 0, 1e-16 / Count);
    }
}
