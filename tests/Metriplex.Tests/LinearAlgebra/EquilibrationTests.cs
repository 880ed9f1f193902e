using Metriplex.LinearAlgebra;

namespace Metriplex.Tests.LinearAlgebra;

public sealed class EquilibrationTests
{
    [Fact]
    public void ABlockThatLivesAtOneNodeCountsWhereverThatLies()
    {
        const int Nodes = 3000;
        var line = SparsityPattern.FromCells(Nodes, [.. Enumerable.Range(0, Nodes - 1).SelectMany(node => new[] { node, node + 1 })], 2);
        double[] Scales(int place)
        {
            var matrix = new PointBlockMatrix(line, 2);
            for (int node = 0; node < Nodes; node++)
            {
                (matrix.Blocks.Diagonal(0, node, 0), matrix.Blocks.Diagonal(1, node, 1)) = (1, 1);
            }

            matrix.Blocks.Diagonal(0, place, 1) = 1e30;
            var scales = new Equilibration(2);
            scales.BalanceColumns(matrix);
            return scales.ColumnScales;
        }

        // Scales are right within a few powers of ten. If the block were missed, they would be equal.
        Assert.All(Enumerable.Range(0, 4).Select(Scales), scales => Assert.Equal(30, Math.Log10(scales[0] / scales[1]), 3.0));
    }
}
