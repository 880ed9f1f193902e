using static Metriplex.Models.Tests.Method.Setups;

namespace Metriplex.Models.Tests.Method;

/// <summary>The solver's work on whole simulations. A broken part of it costs iterations, and changes no answer.</summary>
public class SolverTests
{
    private const int Steps = 40;

    // Round-off differs between processors, and moves a count by a few.
    private const double Slack = 0.1;

    [Theory]
    [InlineData(nameof(KdV), 169, "banded-lu")]
    [InlineData(nameof(NavierStokes), 140, "single-cholesky incomplete-lu")]
    [InlineData(nameof(CahnHilliard), 257, "incomplete-lu")]
    [InlineData(nameof(HeatDirichlet), 162, "incomplete-lu multigrid")]
    [InlineData(nameof(ShallowWater), 183, "incomplete-lu")]
    public void IterationCountsStayAsTheyAre(string model, int iterations, string linearSolvers)
    {
        (Simulation simulation, int count) = Solve(model, new SolverOptions());

        Assert.Equal((double)iterations, count, Slack * iterations);
        Assert.Equal(linearSolvers, string.Join(' ', simulation.LinearSolvers));
    }

    [Theory]
    [InlineData(nameof(CahnHilliard), false, null)]
    [InlineData(nameof(HeatDirichlet), true, 0)]
    public void ThePredictorAndAndersonsMethodEachSaveIterations(string model, bool predicts, int? depth)
    {
        var incomplete = new SolverOptions { Preconditioner = PreconditionerKind.IncompleteLU };
        int withBoth = Solve(model, incomplete).Iterations;

        Assert.InRange(Solve(model, incomplete with { UsesPredictor = predicts, AndersonDepth = depth }).Iterations, 1.2 * withBoth, 1e6);
    }

    [Theory]
    [InlineData(nameof(KdV))]
    [InlineData(nameof(NavierStokes))]
    [InlineData(nameof(CahnHilliard))]
    public void NoChoiceOfSolverChangesTheAnswer(string model)
    {
        static double[] Values(Simulation simulation) => simulation[simulation.Definition.Fields[0]].Values.ToArray();
        double[] expected = Values(Solve(model, new SolverOptions()).Simulation);
        SolverOptions[] choices =
        [
            new() { Preconditioner = PreconditionerKind.IncompleteLU, AndersonDepth = 30 },
            new() { Preconditioner = PreconditionerKind.Multigrid },
            new() { Preconditioner = PreconditionerKind.SingleLU, Refresh = JacobianRefresh.Step, UsesPredictor = false },
            new() { Preconditioner = PreconditionerKind.LU, Refresh = JacobianRefresh.Iteration, AndersonDepth = 0 },
        ];

        Assert.All(choices, choice => Assert.Equal(expected, Values(Solve(model, choice).Simulation), (a, b) => Math.Abs(a - b) < 1e-10));
    }

    [Fact]
    public void ThreadsShareAWholeSimulationWithoutChangingIt()
    {
        double[] Run(int threads)
        {
            Simulation flow = Start(new NavierStokes { Nu = 0 }, Torus(370), 1, new() { Threads = threads }, Wavy(0));
            Assert.InRange(flow.Space.NodeCount, LinearAlgebra.ThreadedVectors.ShortestShared, int.MaxValue);
            Assert.All(flow.Record(flow.Run(0.02, 2), "H", "S"), AssertConstant);
            return flow[flow.Definition.Fields[0]].Values.ToArray();
        }

        Assert.Equal(Run(threads: 1), Run(threads: 3), (a, b) => Math.Abs(a - b) < 1e-11);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void TheL2ErrorIsThatOfTheInterpolant(int dimension)
    {
        // On each of n slices, x² lies below its chord by s (h − s), whose mean square is h⁴ / 30.
        Simulation simulation = Start(new CahnHilliard(), Unit(dimension, 5), 1, null, p => p.X * p.X);

        Assert.Equal(0.04 / Math.Sqrt(30), simulation[simulation.Definition.Fields[0]].L2Error(p => p.X * p.X), 1e-15);
    }

    private static (Simulation Simulation, int Iterations) Solve(string name, SolverOptions solver)
    {
        (IModel model, Mesh mesh, double end) = name switch
        {
            nameof(KdV) => ((IModel)new KdV(), Ring(128), 0.4),
            nameof(NavierStokes) => (new NavierStokes { Nu = 0.01 }, Torus(24), 20),
            nameof(CahnHilliard) => (new CahnHilliard { Lambda = 2 }, Torus(32), 4e-3),
            nameof(HeatDirichlet) => (new HeatDirichlet(), Unit(2, 48), 4),
            _ => (new ShallowWater(), Torus(16), 1),
        };
        Simulation simulation =
            Start(model, mesh, 1, new() { Solver = solver }, [.. model.Definition.Fields.Select(field => Wavy(field.Index))]);
        return (simulation, simulation.Run(end, Steps).Sum(step => step.Iterations));
    }
}
