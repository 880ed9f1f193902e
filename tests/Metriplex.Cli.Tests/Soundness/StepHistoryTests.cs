using static Metriplex.Cli.Tests.Soundness.Problem;

namespace Metriplex.Cli.Tests.Soundness;

/// <summary>Adaptive steps rest on those before them. That must save solves, and must end wherever the past is no guide.</summary>
public sealed class StepHistoryTests : IDisposable
{
    private const double Tolerance = 1e-5;

    private const string Spring = """
        param rate = 1
        field q, p
        let H = integral (rate * (p ** 2 + q ** 2) / 2)
        let J (zq, zp) = (zp, -zq)
        """;

    private readonly string path = Path.GetTempFileName();
    private readonly List<string> trace = [];

    public static TheoryData<Scheme, int> Schemes => new()
    {
        { Scheme.DiscreteGradient, 2 }, { Scheme.DiscreteGradient, 4 }, { Scheme.Gauss, 6 }, { Scheme.Radau, 3 },
    };

    private int Solves => Traced("step from");

    public void Dispose() => File.Delete(path);

    [Theory]
    [MemberData(nameof(Schemes))]
    public void AStepCostsLittleMoreThanOneSolve(Scheme scheme, int order)
    {
        int steps = Swing(scheme, order).RunAdaptive(20 * order, Tolerance).Count();

        Assert.InRange(Solves, steps, 1.2 * steps);
    }

    [Fact]
    public void FramesCostNeitherSolvesNorFactors()
    {
        var simulation = Swing();
        Assert.NotEmpty(simulation.RunAdaptive(2, Tolerance).ToList());
        trace.Clear();

        int steps = Enumerable.Range(1, 40).Sum(frame => simulation.RunAdaptive(2 + (0.17 * frame), Tolerance).Count());

        Assert.InRange(Solves, steps, 1.1 * steps);
        Assert.InRange(Traced("factor the Jacobian"), 1, 3);
    }

    [Fact]
    public void ASliverDoesNotSpoilTheHistory()
    {
        var simulation = Swing();
        Assert.NotEmpty(simulation.RunAdaptive(2, Tolerance).ToList());
        trace.Clear();

        int Advance(double length) => simulation.RunAdaptive(simulation.Time + length, Tolerance).Count();
        int steps = Enumerable.Range(0, 40).Sum(_ => Advance(1e-7) + Advance(0.2));

        Assert.InRange(Solves, steps, 1.1 * steps);
        Assert.InRange(steps, 80, 40 * 10);
    }

    [Theory]
    [MemberData(nameof(Schemes))]
    public void ARunThatIsResumedAtEachStepTakesTheSameSteps(Scheme scheme, int order)
    {
        Simulation Start() =>
            Create(Peakons, Ring(16), 1, new() { Scheme = scheme, Order = order }).Set("m", p => 1 + (0.8 * Math.Cos(p.X)));
        var (whole, parts) = (Start(), Start());
        foreach (Step step in whole.RunAdaptive(3, Tolerance).Take(30))
        {
            Assert.Equal(step.Time, parts.RunAdaptive(3, Tolerance).First().Time);
            Checkpoint.Save(parts, path);
            Checkpoint.Load(parts = Start(), path);
        }

        Assert.InRange(whole.Distance(parts, "m"), 0, 1e-10);
    }

    [Fact]
    public void ACancelledSolveLeavesNoTrace()
    {
        double[] expected = [.. Swing().RunAdaptive(3, Tolerance).Select(step => step.Time)];
        CancellationTokenSource? source = null;
        var solver = new SolverOptions { OnTrace = line => (line.StartsWith("trial", StringComparison.Ordinal) ? source : null)?.Cancel() };
        var simulation = Create(Spring, Unit(1, 2), 1, new() { Solver = solver })
            .Set("q", p => Math.Cos(Math.PI * p.X)).Set("p", p => Math.Sin(Math.PI * p.X));
        int cancelled = 0;
        foreach (double time in expected)
        {
            using (source = new CancellationTokenSource())
            {
                var failure = Record.Exception(() => simulation.RunAdaptive(3, Tolerance, null, source.Token).First());
                cancelled += failure is OperationCanceledException ? 1 : 0;
            }

            source = null;
            Assert.Equal(time, simulation.Time < time ? simulation.RunAdaptive(3, Tolerance).First().Time : simulation.Time);
        }

        Assert.InRange(cancelled, 3, expected.Length);
    }

    [Theory]
    [InlineData("state")]
    [InlineData("parameter")]
    [InlineData("scheme")]
    [InlineData("fixed steps")]
    public void AChangeByTheUserIsFollowedWithinTheTolerance(string change)
    {
        var simulation = Swing();
        Assert.NotEmpty(simulation.RunAdaptive(2, Tolerance).ToList());
        Checkpoint.Save(simulation, path);
        double rate = change == "parameter" ? 30 : 1;
        if (change is "parameter" or "scheme")
        {
            SimulationOptions options = change == "scheme" ? new() { Scheme = Scheme.Radau, Order = 1 } : new();
            simulation = Create(Spring, Unit(1, 2), 1, options, ("rate", rate));
            Checkpoint.Load(simulation, path);
        }

        simulation = change == "state" ? simulation.Set("q", _ => 5) : change == "fixed steps" ? simulation.RunTo(9, 2) : simulation;
        var (start, q, p) = (simulation.Time, simulation.Field("q").Values[0], simulation.Field("p").Values[0]);

        double angle = rate * (simulation.RunAdaptive(20, Tolerance).First().Time - start);

        double exact = (q * Math.Cos(angle)) + (p * Math.Sin(angle));
        Assert.Equal(exact, simulation.Field("q").Values[0], Tolerance * double.Hypot(q, p));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void ASourceThatSetsInAtAFrameIsFollowed(int power)
    {
        var simulation = Create($"{Heat}\nlet source = ((t - 1 + abs (t - 1)) / 2) ** {power}", Unit(1, 2)).Set("u", _ => 1);
        Assert.NotEmpty(simulation.RunAdaptive(1, Tolerance).ToList());

        double time = simulation.RunAdaptive(3, Tolerance).First().Time;

        Assert.Equal(1 + (Math.Pow(time - 1, power + 1) / (power + 1)), simulation.GetQuantity("mass"), 2 * Tolerance);
    }

    private int Traced(string words) => trace.Count(line => line.Contains(words, StringComparison.Ordinal));

    // Neither field passes through zero everywhere at once, so the error allowed stays much the same.
    private Simulation Swing(Scheme scheme = Scheme.DiscreteGradient, int order = 2) =>
        Create(Spring, Unit(1, 2), 1, new() { Scheme = scheme, Order = order, Solver = new() { OnTrace = trace.Add } })
            .Set("q", p => Math.Cos(Math.PI * p.X)).Set("p", p => Math.Sin(Math.PI * p.X));
}
