using Metriplex.Cli.Tests.Vectors;
using Metriplex.Integrators.Equations;
using Metriplex.Integrators.Evaluation;
using Metriplex.LinearAlgebra;
using Metriplex.Sides;
using static Metriplex.Cli.Tests.Soundness.Problem;

namespace Metriplex.Cli.Tests.Soundness;

/// <summary>The preconditioners that follow a model's structure give the answer of complete factors, in few iterations.</summary>
public sealed class PreconditionerTests
{
    private const string Wave = """
        field u, p
        let H = integral ((p ** 2 + dot (grad u) (grad u)) / 2 + u ** 4 / 4)
        let J (zu, zp) = (zp, -zu)
        """;

    private const string Grains = """
        field c, a, b
        let steep f = dot (grad f) (grad f)
        let S = -integral ((c - a * b) ** 2 + (a ** 2 + b ** 2 - 1) ** 2 + (steep c + steep a + steep b) / 100)
        let G (yc, ya, yb) = (-laplacian yc, 5 * ya, 5 * yb)
        """;

    private const string Fed = """
        field c, u
        let S = -integral (c ** 4 / 4 + dot (grad c) (grad c) / 100 + u ** 2 / 2)
        let G (yc, yu) = (-laplacian yc, -laplacian yu)
        let source = (0, c ** 2)
        """;

    private const string Charge = """
        field c
        let phi = solve (-laplacian phi = c)
        let S = -integral (c ** 2 / 2 + 20 * c * phi)
        let G y = -div (c * grad y)
        """;

    private const string Screened = """
        param k = 0
        field c
        let phi = solve (-laplacian phi - k * phi = c)
        let S = -integral (c * phi / 2)
        let G y = y
        """;

    [Theory]
    [InlineData(Heat, "u", 1, 0.1)]
    [InlineData(Mixture, "c", 1, 0.01)]
    [InlineData(Mixture, "c", 2, 0.01)]
    [InlineData(Wave, "u", 1, 0.2)]
    [InlineData(Grains, "c", 1, 0.005)]
    public void IterationsStayFlatUnderRefinement(string model, string field, int degree, double step)
    {
        (Simulation Simulation, int Iterations) Run(int cells, PreconditionerKind kind)
        {
            Simulation simulation = Start(model, Unit(2, cells / degree), degree, kind);
            return (simulation, simulation.Run(4 * step, 4).Sum(taken => taken.Iterations));
        }

        // On a still coarser mesh, the smoother alone is almost a complete factorisation.
        (Simulation coarse, int iterations) = Run(64, PreconditionerKind.Multigrid);

        Assert.InRange(Run(192, PreconditionerKind.Multigrid).Iterations, 4, 1.25 * iterations);
        Assert.InRange(coarse.Distance(Run(64, PreconditionerKind.LU).Simulation, field), 0, 1e-11);
    }

    [Theory]
    [InlineData(Mixture, "c", "field", Scheme.DiscreteGradient, 2)]
    [InlineData(Mixture, "c", "both", Scheme.Radau, 3)]
    [InlineData(Wave, "u", "field", Scheme.DiscreteGradient, 4)]
    [InlineData(Grains, "a", "field", Scheme.DiscreteGradient, 2)]
    [InlineData(Fed, "u", "field", Scheme.Gauss, 4)]
    [InlineData(Charge, "c", "none", Scheme.DiscreteGradient, 2)]
    public void EveryKindGivesTheSameSteps(string model, string field, string sides, Scheme scheme, int order)
    {
        Simulation Run(PreconditionerKind kind)
        {
            Simulation simulation = Start(model, Unit(2, 24), 1, kind, new() { Scheme = scheme, Order = order });
            Array.ForEach<string>(sides == "none" ? [] : ["xmin", "ymax"], side => simulation.Field(field).Fix(side, Bump));
            Array.ForEach<string>(sides == "both" ? ["xmin"] : [], side => simulation.Field(field).DeltaS.Fix(side, 0));
            return simulation.RunTo(0.003, 3);
        }

        Simulation complete = Run(PreconditionerKind.LU);

        Assert.All(Enum.GetValues<PreconditionerKind>(), kind => Assert.InRange(Run(kind).Distance(complete, field), 0, 1e-11));
    }

    [Fact]
    public void AStiffStepChangesToMultigridByItself()
    {
        Simulation simulation = Start(Mixture, Unit(2, 128), 1, PreconditionerKind.Auto).RunTo(0.02, 2);

        Assert.Equal(["incomplete-lu", "multigrid"], simulation.LinearSolvers);
    }

    [Theory]
    [InlineData(30, 30, "multigrid")]
    [InlineData(110, 1, "single-cholesky")]
    public void AnAuxiliaryProblemTakesMultigridOnlyInAThickBody(int cells, int layers, string solver)
    {
        Mesh box = Mesh.Box((0, 1), (0, 1), (0, (double)layers / cells), cells, cells, layers, Axes.X | Axes.Y);
        Simulation simulation = Create(Screened, box);
        simulation.Field("c").Interpolate(point => Math.Cos(Math.Tau * point.X));

        simulation.RunTo(1, 2);

        // The mode decays at the rate 1 / 4π², but for the error of the mesh.
        Assert.Equal(Math.Exp(-1 / (Math.Tau * Math.Tau)), simulation.Field("c").ValueAt(default), 2e-4);
        Assert.Equal(solver, simulation.LinearSolvers[0]);
    }

    [Fact]
    public void MultigridDoesNotPassOverASingularOperator()
    {
        // With k at its eigenvalue on this mesh, cos 2πx solves the homogeneous problem.
        const int Cells = 40;
        double cosine = Math.Cos(Math.Tau / Cells), eigenvalue = 6 * Cells * Cells * (1 - cosine) / (2 + cosine);
        Mesh strip = Mesh.Rectangle((0, 1), (0, 0.7), Cells, 28, Axes.X | Axes.Y);
        var options = new SimulationOptions { Solver = new() { Preconditioner = PreconditionerKind.Multigrid } };
        Simulation simulation = Create(Screened, strip, 1, options, ("k", eigenvalue));
        simulation.Field("c").Interpolate(Bump);

        AssertMentions(Assert.Throws<SetupException>(() => simulation.RunTo(1, 1)).Message, "no unique solution");
    }

    [Theory]
    [InlineData(2, 12, Scheme.Midpoint, 2)]
    [InlineData(2, 8, Scheme.Radau, 3)]
    [InlineData(3, 3, Scheme.DiscreteGradient, 2)]
    public void AFlowIsTheSameWithoutCompleteFactors(int dimension, int cells, Scheme scheme, int order)
    {
        var options = new SimulationOptions { Scheme = scheme, Order = order };
        Simulation Run(PreconditionerKind kind) =>
            Create(VectorModels.Flow, Unit(dimension, cells), 2, options with { Solver = new() { Preconditioner = kind } })
                .SetVector("u", point => new(Walled(point, dimension), 0), "all").RunTo(0.3, 3);

        Assert.InRange(Run(PreconditionerKind.Multigrid).Distance(Run(PreconditionerKind.LU), "u"), 0, 1e-12);
    }

    [Fact]
    public void BlocksThatAreZeroHaveNoStorageAndPartTheUnknowns()
    {
        Simulation simulation = Start(Fed, Unit(2, 4), 1, PreconditionerKind.Auto);
        var (problem, state) = (simulation.Problem, simulation.Complete());
        var rows = new DirichletRows(problem, new Balances(problem, state, arePossible: true).Found);
        var system = new StepSystem(new StepEquations(problem, StepPlan.For(problem, Scheme.Midpoint, 2), state), rows, state);

        int[][] groups = BlockGraph.Groups(system.Blocks.Length, system.Couples);
        BlockMatrix matrix = system.CreateJacobian(system.Blocks.Length, groups).Assemble();

        // The increment of c and its mixed variable come first. That of u reads the former.
        Assert.Equal([[0, 2], [1]], groups);
        Assert.Equal(6, matrix.StoredValues / matrix.Pattern[0, 0].Columns.Length);
    }

    private static double Bump(Point point) => 0.6 + (0.2 * Math.Cos(Math.PI * point.X) * Math.Cos(2 * Math.PI * point.Y));

    private static double Walled(Point point, int dimension) =>
        Math.Sin(Math.PI * point.X) * Math.Sin(Math.Tau * point.Y) * (dimension == 3 ? Math.Sin(Math.PI * point.Z) : 1);

    private static Simulation Start(string model, Mesh mesh, int degree, PreconditionerKind kind, SimulationOptions? options = null)
    {
        Simulation simulation = Create(model, mesh, degree, (options ?? new()) with { Solver = new() { Preconditioner = kind } });
        foreach (Field field in simulation.Definition.Fields)
        {
            simulation[field].Interpolate(Bump);
        }

        return simulation;
    }
}
