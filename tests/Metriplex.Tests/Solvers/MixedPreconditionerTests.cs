using Metriplex.LinearAlgebra;
using Metriplex.LinearAlgebra.Factorizations;
using Metriplex.Solvers;
using Metriplex.Solvers.Plans;
using Metriplex.Tests.LinearAlgebra;
using Metriplex.Threading;
using static Metriplex.Tests.LinearAlgebra.TestMatrices;

namespace Metriplex.Tests.Solvers;

/// <summary>Which factors a step gets when its unknowns lie in several spaces, and what they are expected to cost.</summary>
public class MixedPreconditionerTests
{
    [Theory]
    [InlineData("flow", 2, 0.01, "single-lu")]
    [InlineData("flow", 3, 100, "single-lu")]
    [InlineData("fluxes", 2, 0.01, "single-lu")]
    [InlineData("number", 1, 0.01, "lu")]
    [InlineData("number", 2, 0.01, "single-lu")]
    [InlineData("Maxwell", 3, 0.001, "single-lu")]
    [InlineData("Maxwell", 3, 10, "single-lu")]
    [InlineData("Maxwell", 2, 10, "single-lu")]
    [InlineData("elasticity", 2, 1, "single-lu")]
    public void AStepStartsWithFactorsThatCanWorkAndIsSolved(string name, int dimension, double step, string first)
    {
        var system = new LinearStep(name, dimension, cells: dimension == 3 ? 3 : 12, step);
        var set = PreconditionerSet.For(system, PreconditionerKind.Auto, MemoryBudget.OfMachine);

        AssertSolves(system, set);
        Assert.Equal(first, set[0].Design.Name);
    }

    [Theory]
    [InlineData(0.001)]
    [InlineData(10)]
    public void AStepInSeveralSpacesIsSolvedFromIncompleteFactorsToo(double step)
    {
        var system = new LinearStep("Maxwell", 3, cells: 3, step);
        PreconditionerDesign first = PreconditionerSet.For(system, PreconditionerKind.Auto, new MemoryBudget(10_000))[0].Design;

        Assert.Equal("incomplete-lu", first.Name);
        PreconditionerDesign complete = new PreconditionerLadder(system, MemoryBudget.OfMachine).For(PreconditionerKind.SingleLU)[0];
        AssertSolves(system, new(system, [first, complete], MemoryBudget.OfMachine));
    }

    [Theory]
    [InlineData("flow", 2, 0.01)]
    [InlineData("flow", 2, 100)]
    [InlineData("flow", 3, 1)]
    [InlineData("stages", 2, 1)]
    [InlineData("fluxes", 2, 1)]
    [InlineData("number", 2, 1)]
    public void AConstraintWhoseFactorsDoNotFitIsSolvedByIteration(string name, int dimension, double step)
    {
        var system = new LinearStep(name, dimension, cells: dimension == 3 ? 3 : 12, step);
        var set = PreconditionerSet.For(system, PreconditionerKind.Auto, new MemoryBudget(10_000));

        AssertSolves(system, set);
        Assert.Equal("multigrid", set[0].Design.Name);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(1)]
    public void TheWorkOfAStiffSaddlePointStaysFlatUnderRefinement(double step)
    {
        int Uses(int cells)
        {
            var system = new LinearStep("flow", 2, cells, step);
            FactorPlan plan = new FactorPlanner(system).Plan(2, PreconditionerKind.Multigrid);
            var solver = (KrylovSolver)plan.Create(new WorkerTeam(1));
            Assert.True(solver.Factor(system.CreateJacobian(2, plan.Interleaved).Assemble()));
            Solve(solver, system.EvaluateResiduals(null).Span.ToArray());
            return solver.Uses;
        }

        Assert.InRange(Uses(cells: 48), 2, Uses(cells: 16) + 4);
    }

    [Fact]
    public void ChosenFactorsThatDoNotFitAreRefusedWithTheRemedy()
    {
        var system = new LinearStep("flow", 2, cells: 8, step: 1);

        var error = Assert.Throws<SetupException>(() => PreconditionerSet.For(system, PreconditionerKind.LU, new MemoryBudget(10_000)));

        Assert.Contains("Choose auto", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(2, 40)]
    [InlineData(2, 80)]
    [InlineData(3, 8)]
    public void TheGrowthLawsAgreeWithTheOperationsThatAnOrderingCounts(int dimension, int cells)
    {
        var system = new LinearStep("number", dimension, cells, step: 1);

        ExpectedCost expected = new SparsePlan(system.JacobianPattern(1).Part([0]), dimension, isSingle: true).Expect(new WorkerTeam(1));

        FactorEstimate counted = SparseLU.Estimate(system.JacobianPattern(1)[0, 0], 1, singlePrecision: true);
        Assert.InRange(expected.Factor / counted.FactorCost, 0.5, 2);
        Assert.InRange(expected.Solve / counted.SolveCost, 0.4, 2.5);
    }

    /// <summary>The linear equations of a step, with a random solution.</summary>
    private sealed class LinearStep : INonlinearSystem, IJacobian
    {
        private readonly MixedSystem system;
        private readonly BlockVector residuals;
        private readonly double[] load;
        private BlockMatrix? stored;

        public LinearStep(string name, int dimension, int cells, double step)
        {
            var box = new TestSpaces(dimension, cells);
            system = name switch
            {
                "flow" => MixedSystem.Flow(box, degree: 2),
                "stages" => MixedSystem.StagedFlow(box),
                "fluxes" => MixedSystem.Darcy(box),
                "number" => MixedSystem.HeldIntegral(box),
                "Maxwell" => MixedSystem.Maxwell(box),
                _ => MixedSystem.Elasticity(box),
            };
            Solution = RandomVector(system.Assemble(step).Pattern.Count, seed: 1);
            (load, Parameter, Unknowns) = (system.Multiply(Solution).Product, step, system.NewVector(ComputeContext.Serial()));
            residuals = Unknowns.Similar();
            Blocks = [.. system.IsMultiplier.Select((flag, block) => new UnknownBlock([], null, null, false, MassScale: 1)
            {
                IsMultiplier = flag,
                Mass = new SparseMatrix(system.Matrix.Pattern[block, block], system.MassOf(block), Unknowns.Blocks[block].Layout),
                NodalComponents = name switch { "fluxes" or "Maxwell" => 0, "number" => 1, _ => dimension },
            })];
            Size = new ProblemSize(Unknowns.Blocks[0].Length, dimension, Degree: 1, BandWidth: dimension == 1 ? 1 : 0);
        }

        public double[] Solution { get; }

        public BlockVector Unknowns { get; }

        public UnknownBlock[] Blocks { get; }

        public int PrimaryCount => 1;

        public int CoupledCount => Blocks.Length;

        public bool HasSeveralQuantities => false;

        public double Parameter { get; }

        public ProblemSize Size { get; }

        public double ResidualCost => system.Matrix.StoredValues;

        public bool IsConstant => true;

        public double Cost => ResidualCost;

        public int[][] ForeignRows => [.. Blocks.Select(_ => Array.Empty<int>())];

        public void SetDirichletValues()
        {
        }

        public BlockVector EvaluateResiduals(Action<int, DofVector>? onSubproblem)
        {
            Vectors.Combine(1, load, -1, system.Multiply(Unknowns.Span.ToArray()).Product, residuals.Span);
            return residuals;
        }

        public BlockPattern JacobianPattern(int blocks) => system.Matrix.Pattern;

        public IJacobian CreateJacobian(int blocks, IEnumerable<int[]> interleaved)
        {
            stored = new BlockMatrix(system.Matrix.Pattern, (_, _) => true, interleaved);
            for (int index = 0; index < blocks * blocks; index++)
            {
                stored[index / blocks, index % blocks].Add(1, system.Matrix[index / blocks, index % blocks]);
            }

            return this;
        }

        public BlockMatrix Assemble() => stored!;
    }

    private static void AssertSolves(LinearStep system, PreconditionerSet set)
    {
        var solver = new NonlinearSolver(system, set, new SolverOptions(), new SolverLog(null));
        Assert.True(solver.Solve(new SolveGoal(SolverConstants.Tight), CancellationToken.None).IsSolved);
        int length = system.Unknowns.Blocks[0].Length;
        AssertClose(system.Solution[..length], system.Unknowns.Span[..length].ToArray(), 1e-10);
    }
}
