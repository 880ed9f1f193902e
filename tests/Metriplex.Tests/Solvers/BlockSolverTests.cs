using Metriplex.LinearAlgebra;
using Metriplex.Solvers;
using Metriplex.Tests.LinearAlgebra;
using Metriplex.Threading;
using static Metriplex.Tests.LinearAlgebra.TestMatrices;

namespace Metriplex.Tests.Solvers;

public class BlockSolverTests
{
    private static readonly Dictionary<string, Func<MixedSystem>> Saddles = new()
    {
        ["P2/P1"] = () => MixedSystem.Flow(new(2, 10), degree: 2),
        ["P2/P1 by axes"] = () => MixedSystem.Flow(new(2, 10), degree: 2, interleaved: false),
        ["P2/P1 graded"] = () => MixedSystem.Flow(new(2, 10, grading: 4), degree: 2),
        ["P2/P1 nearly inviscid"] = () => MixedSystem.Flow(new(2, 10), degree: 2, viscosity: 1e-6),
        ["P3/P2"] = () => MixedSystem.Flow(new(2, 6), degree: 3),
        ["P2/P1 solid"] = () => MixedSystem.Flow(new(3, 3), degree: 2),
        ["P3/P2 solid"] = () => MixedSystem.Flow(new(3, 2), degree: 3, interleaved: false),
        ["stages"] = () => MixedSystem.StagedFlow(new(2, 6)),
        ["fluxes"] = () => MixedSystem.Darcy(new(2, 16)),
        ["fluxes graded"] = () => MixedSystem.Darcy(new(2, 16, grading: 4)),
        ["fluxes solid"] = () => MixedSystem.Darcy(new(3, 4)),
        ["number on a line"] = () => MixedSystem.HeldIntegral(new(1, 500)),
        ["number"] = () => MixedSystem.HeldIntegral(new(2, 20)),
    };

    private static readonly Dictionary<string, Func<MixedSystem>> Waves = new()
    {
        ["Maxwell"] = () => MixedSystem.Maxwell(new(2, 16)),
        ["Maxwell solid"] = () => MixedSystem.Maxwell(new(3, 4)),
        ["shallow water"] = () => MixedSystem.ShallowWater(new(2, 12)),
        ["elasticity"] = () => MixedSystem.Elasticity(new(3, 2)),
    };

    public static TheoryData<string> Systems => [.. Saddles.Keys, .. Waves.Keys];

    [Theory]
    [MemberData(nameof(Systems))]
    public void ReachesRoundOffInTwoRefinementsForAnyStepAndUnits(string name)
    {
        MixedSystem system = (Saddles.GetValueOrDefault(name) ?? Waves[name])();
        var context = ComputeContext.Serial();
        BlockSolver solver = BlockSolver.Create(system.Assemble(1), system.IsMultiplier, Layouts(system, context))!;
        var random = new Random(1);
        foreach (double step in Saddles.ContainsKey(name) ? (double[])[1e-12, 1e-3, 1, 1e4, 1e8] : [0, 1e-3, 1, 100])
        {
            foreach (double orders in (double[])[0, 40])
            {
                double[] Units() => [.. system.IsMultiplier.Select(_ => Math.Pow(10, orders * (random.NextDouble() - 0.5)))];
                (double[] rowUnits, double[] columnUnits) = (Units(), Units());
                system.Assemble(step, row => rowUnits[row], column => columnUnits[column]);
                BlockVector x = system.NewVector(context);
                RandomVector(x.Length, seed: 2).CopyTo(x.Span);
                foreach ((int block, DofVector part) in x.Blocks.Index())
                {
                    part.Set(1 / columnUnits[block] / (system.IsMultiplier[block] ? step : 1), part);
                }

                double[] rightSide = system.Multiply(x.Span.ToArray()).Product;
                rightSide.CopyTo(x.Span);

                Assert.True(solver.Refactor(), $"step {step}, {orders} orders");
                solver.Solve(x, x);

                Assert.InRange(system.BackwardError(x.Span.ToArray(), rightSide), 0, 2e-15);
                Assert.InRange(solver.Refinements, 0, 2);
            }
        }
    }

    [Theory]
    [InlineData("P2/P1")]
    [InlineData("P2/P1 graded")]
    [InlineData("P3/P2 solid")]
    [InlineData("stages")]
    [InlineData("fluxes")]
    [InlineData("fluxes solid")]
    public void AFreeConstantMakesItSingularUntilItIsPinned(string name)
    {
        MixedSystem system = Saddles[name]();
        var context = ComputeContext.Serial();
        BlockSolver solver = BlockSolver.Create(system.Assemble(1), system.IsMultiplier, Layouts(system, context))!;
        system.IsPinned = false;
        foreach (double step in (double[])[1e-9, 1e-3, 1, 1e6])
        {
            Assert.Null(BlockSolver.Create(system.Assemble(step), system.IsMultiplier, Layouts(system, context)));
        }

        Assert.False(solver.Refactor());
        Assert.Throws<InvalidOperationException>(() => solver.Solve(system.NewVector(context), system.NewVector(context)));
        system.IsPinned = true;
        system.Assemble(1);
        Assert.True(solver.Refactor());
    }

    [Fact]
    public void ThreadsFindTheSameSolutionThoughPivotsAreDelayedBetweenThem()
    {
        MixedSystem system = MixedSystem.Darcy(new(2, 120));
        BlockMatrix matrix = system.Assemble(1);
        double[] expected = RandomVector(matrix.Pattern.Count, seed: 3);
        var context = new ComputeContext(new WorkerTeam(3));
        (BlockVector rightSide, BlockVector solution) = (system.NewVector(context), system.NewVector(context));
        system.Multiply(expected).Product.CopyTo(rightSide.Span);

        BlockSolver solver = BlockSolver.Create(matrix, system.IsMultiplier, Layouts(system, context))!;
        solver.Solve(rightSide, solution);

        AssertClose(expected, solution.Span.ToArray(), 1e-10);
        Assert.InRange(solver.Refinements, 0, 2);
    }

    [Fact]
    public void RefinementThatStallsIsReported()
    {
        MixedSystem system = Saddles["P2/P1"]();
        var context = ComputeContext.Serial();
        BlockSolver solver = BlockSolver.Create(system.Assemble(1), system.IsMultiplier, Layouts(system, context))!;
        (BlockVector load, BlockVector solution) = (system.NewVector(context), system.NewVector(context));
        RandomVector(load.Length, seed: 4).CopyTo(load.Span);
        Assert.True(solver.Solve(load, solution));

        // The factors are now those of another matrix.
        system.Assemble(1e3);

        Assert.False(solver.Solve(load, solution));
    }

    private static DofLayout[] Layouts(MixedSystem system, ComputeContext context) =>
        [.. system.NewVector(context).Blocks.Select(block => block.Layout)];
}
