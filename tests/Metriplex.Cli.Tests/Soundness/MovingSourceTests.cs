using static Metriplex.Cli.Tests.Soundness.Problem;

namespace Metriplex.Cli.Tests.Soundness;

/// <summary>Sources that move: steady motion costs few steps, and what passes between two samples is still found.</summary>
public class MovingSourceTests
{
    private const string Edge = "(1 + (x - t / 2) / abs (x - t / 2)) / 2";
    private const string Orbit = "exp (-((x - 0.5 - 0.3 * cos (6 * t)) ** 2 + (y - 0.5 - 0.3 * sin (6 * t)) ** 2) / 0.005)";

    [Fact]
    public void AnOrbitingSpotTakesFewSteps()
    {
        var simulation = Heated(Orbit, Unit(2, 30), kappa: 0.01);
        Assert.InRange(simulation.RunAdaptive(2, 1e-4).Take(1000).Count(), 1, 150);
        Assert.Equal(1 + (2 * 0.005 * Math.PI), simulation.GetQuantity("mass"), 1e-5);
    }

    [Theory]
    [InlineData(Edge, 1, 500)]
    [InlineData("(1 + abs (x - t / 2) / (x - t / 2)) / 2", 1, 500)]
    [InlineData("0.5 + 0.5 * (x - t / 2) / sqrt ((x - t / 2) ** 2)", 1, 500)]
    [InlineData("(1 + tanh (1e3 * (x - t / 2))) / 2", 1, 500)]
    [InlineData("(1 + tanh (200 * (x - t / 2))) / 2", 2, 30)]
    public void AMovingEdgeTakesFewSteps(string source, int dimension, int cells)
    {
        var simulation = Heated(source, Unit(dimension, cells));
        Assert.InRange(simulation.RunAdaptive(1, 1e-4).Take(1000).Count(), 1, 60);
        Assert.Equal(1.75, simulation.GetQuantity("mass"), 1e-3);
    }

    [Theory]
    [InlineData("1e3 / 0.05 / sqrt pi * exp (-((x - 1e3 * (t - 0.637)) / 0.05) ** 2)", 1)]
    [InlineData("5e3 * (tanh (50 * (x - 1e3 * (t - 0.637))) - tanh (50 * (x - 0.1 - 1e3 * (t - 0.637))))", 1)]
    [InlineData("50 * (tanh (1e4 * (t - 0.5) - x) - tanh (1e4 * (t - 0.51) - x))", 1)]
    [InlineData("1e6 / pi * exp (-((x - 0.3) / 0.01) ** 2 - ((t - 0.637) / 1e-4) ** 2)", 1)]
    [InlineData("1e4 / pi * exp (-((x - t) / 0.01) ** 2) * exp (-((x - 0.637) / 0.01) ** 2)", 1)]
    [InlineData($"{Edge} + 0.05 / sqrt pi * exp (-((t - 0.637) / 0.004) ** 2) / 0.04", 0.75 + 0.005)]
    [InlineData($"{Edge} + 1e3 / 0.05 / sqrt pi * exp (-((x - 1e3 * (t - 0.637)) / 0.05) ** 2)", 0.75 + 1)]
    public void NoStepJumpsOverWhatPassesQuickly(string source, double heat)
    {
        var simulation = Heated(source, Unit(1, 200));
        Assert.InRange(simulation.RunAdaptive(1, 1e-5).Take(3000).Count(), 1, 2999);
        Assert.Equal(1 + heat, simulation.GetQuantity("mass"), 1e-3);
    }

    [Theory]
    [InlineData("exp (-((x - v * (t - t0)) / w) ** 2) / sqrt pi")]
    [InlineData("(tanh (200 * (x - v * (t - t0))) - tanh (200 * (x - w - v * (t - t0)))) / 2")]
    public void ASpotOfAnySpeedAndWidthLeavesAllItsHeat(string shape)
    {
        var random = new Random(7);
        var model = $"param v = 1\nparam w = 1\nparam t0 = 1\n{Heat}\nlet source = v / w * ({shape})";
        for (var trial = 0; trial < 12; trial++)
        {
            var (speed, width) = (Math.Pow(10, 1 + (4 * random.NextDouble())), 0.02 + (0.1 * random.NextDouble()));
            var simulation = Create(model, Unit(1, 200), 1, null, ("v", speed), ("w", width), ("t0", 0.1 + (0.7 * random.NextDouble())));
            Assert.InRange(simulation.Set("u", _ => trial % 2).RunAdaptive(1, 1e-5).Take(3000).Count(), 1, 2999);
            Assert.Equal((trial % 2) + 1, simulation.GetQuantity("mass"), 1e-3);
        }
    }

    [Fact]
    public void ASmallFastSpotIsFoundInTwoDimensions()
    {
        var simulation = Heated("1e3 / 0.0009 / pi * exp (-((x - 1e3 * (t - 0.637)) ** 2 + (y - 0.3) ** 2) / 0.0009)", Unit(2, 30));
        Assert.InRange(simulation.RunAdaptive(1, 1e-3).Take(1000).Count(), 1, 999);
        Assert.Equal(2, simulation.GetQuantity("mass"), 1e-2);
    }

    [Fact]
    public void FixedStepsWarnOfAPassingSpotButNotOfSteadyMotion()
    {
        var passing = Heated("1e4 * exp (-((x - 1e3 * (t - 0.637)) / 0.05) ** 2)", Unit(1, 200));
        AssertMentions(passing.RunTo(1, 20).Said(), "The source of 'u' changes within", "t = 0.63");
        Assert.Equal("", Heated(Edge, Unit(1, 200)).RunTo(1, 50).Said());
        Assert.Equal("", Heated(Orbit, Unit(2, 30), kappa: 0.01).RunTo(2, 100).Said());
    }

    private static Simulation Heated(string source, Mesh mesh, double kappa = 1) =>
        Create($"{Heat}\nlet source = {source}", mesh, 1, null, ("kappa", kappa)).Set("u", _ => 1);
}
