using static Metriplex.Cli.Tests.Soundness.Problem;

namespace Metriplex.Cli.Tests.Soundness;

/// <summary>Runs of models that use if, min, max, sign, atan2 and erf.</summary>
public class ChoiceTests
{
    private const string Decay = "field u\nlet S = integral (-u ** 2 / 2)\n";

    [Theory]
    [InlineData("-div ((if x < 0.5 then 1 else 5) * grad y)", 1)]
    [InlineData("-div (if x >= 0.5 then 5 * grad y else grad y)", 2)]
    public void TwoLayersCarryOneFlux(string conduction, int degree)
    {
        var simulation = Create($"{Decay}let G y = {conduction}", Unit(1, 8), degree, new() { Scheme = Scheme.Radau })
            .Set("u", p => 6 * p.X, "xmin", "xmax").RunTo(50, 25);

        Assert.InRange(simulation.Error("u", p => p.X < 0.5 ? 10 * p.X : 4 + (2 * p.X)), 0, 1e-11);
        Assert.Equal("", simulation.Said());
    }

    [Theory]
    [InlineData(1, 0.5)]
    [InlineData(0, 0.8944271909999159)]
    public void AParameterChoosesTheEquation(double order, double expected)
    {
        const string Model = """
            param order = 1
            field u
            let S = -integral (if order > 0 then u ** 3 / (3 * order) else u ** 4 / 32)
            let G y = y
            """;
        var simulation = Create(Model, Unit(2, 2), 1, new() { Order = 4 }, ("order", order)).Set("u", _ => 1).RunTo(1, 50);

        // u' = −u² gives 1 / (1 + t), and u' = −u³ / 8 gives (1 + t / 4)^(−1/2).
        Assert.InRange(simulation.Error("u", _ => expected), 0, 1e-8);
    }

    [Theory]
    [InlineData("20 * max q 0 ** 2")]
    [InlineData("max q 0 ** 1.5")]
    [InlineData("0.1 * max q 0")]
    [InlineData("0.1 * abs q")]
    [InlineData("if abs q < 0.2 then q ** 2 / 2 else 0.2 * abs q - 0.02")]
    [InlineData("if q > 0 then q ** 3 * log q else 0")]
    [InlineData("erfc q + cos (2 * atan2 q (-2))")]
    public void AnEnergyWithAKinkIsKept(string potential)
    {
        var model = $"field q, p\nlet H = integral (p ** 2 / 2 + (dx q) ** 2 / 2 + ({potential}))\nlet J (a, b) = (b, -a)";
        var simulation = Create(model, Ring(32)).Set("q", p => 0.5 * Math.Sin(p.X)).Set("p", p => 0.3 * Math.Cos(2 * p.X));
        var start = simulation.GetQuantity("H");

        Assert.All(simulation.Run(4, 100), _ => Assert.Equal(1, simulation.GetQuantity("H") / start, 1e-12));
        Assert.DoesNotContain("warning", simulation.Said(), StringComparison.Ordinal);
    }

    [Fact]
    public void ABranchThatIsNotTakenSpoilsNoKernel()
    {
        const string Model = "field u\nlet S = -integral (if u > 0 then u * log u else u ** 2 / 2)\nlet G y = y";
        var simulation = Create(Model, Unit(2, 3), 2, new() { Order = 4 }).Set("u", p => -1 - p.X).RunTo(1, 50);

        Assert.InRange(simulation.Error("u", p => (-1 - p.X) / Math.E), 0, 1e-9);
    }

    [Theory]
    [InlineData("if t > 20.5 && t <= 20.51 then 100 else 0")]
    [InlineData("if t < 61.7 then 0 elif t < 61.7001 then 1e4 else 0")]
    [InlineData("if abs (t - 37.3) < 0.01 && x < 0.5 then 100 else 0")]
    [InlineData("if t > 44.4 && t < 44.41 then 5 / 0.01 ** 2.5 / 2 * (t - 44.4) ** 1.5 else 0")]
    [InlineData("100 * max 0 (1 - abs (100 * (t - 55.5)))")]
    [InlineData("-100 * min 0 (abs (100 * (t - 55.5)) - 1)")]
    [InlineData("50 * (sign (t - 20.5) - sign (t - 20.51))")]
    [InlineData("50 * (erf (1e4 * (t - 20.5)) - 1 + erfc (1e4 * (t - 20.51)))")]
    [InlineData("100 / pi * (atan2 1e-9 (t - 80.11) - atan2 1e-9 (t - 80.1))")]
    public void NoStepJumpsOverAPulse(string unitPulse)
    {
        var simulation = Create($"{Heat}\nlet source = {unitPulse}", Unit(1, 4)).Set("u", _ => 1);

        Assert.InRange(simulation.RunAdaptive(100, 1e-6).Take(3000).Count(), 1, 2999);
        Assert.Equal(2, simulation.GetQuantity("mass"), 1e-3);
    }

    [Fact]
    public void AWindowThatSweepsPastDeliversItsHeat()
    {
        var simulation = Create($"{Heat}\nlet source = if abs (20 * (t - 70.3) - x) < 0.5 then 20 else 0", Unit(1, 4)).Set("u", _ => 1);

        Assert.InRange(simulation.RunAdaptive(100, 1e-8).Take(3000).Count(), 1, 2999);
        Assert.Equal(2, simulation.GetQuantity("mass"), 1e-3);
    }

    [Fact]
    public void TheAngleOfAGradientSurvivesWhereTheGradientVanishesOrUnderflows()
    {
        const string Crystal = """
            field u
            let a = 1 + 0.05 * cos (4 * atan2 (dy u) (dx u))
            let S = -integral (a ** 2 / 2 * dot (grad u) (grad u))
            let G w = w / a ** 2
            """;
        var simulation = Create(Crystal, Mesh.Rectangle((0, 24), (0, 24), 24, 24)).Set("u", p => Math.Exp(-(p.X * p.X) - (p.Y * p.Y)));
        var start = simulation.GetQuantity("S");

        // Where the gradient underflows the Jacobian jumps, so rounding decides whether the first step is split.
        Assert.InRange(simulation.Run(0.02, 4).Last().S, 0.99 * start, 0);
        Assert.DoesNotContain("warning", simulation.Said(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("if x < 0.5 then 1 else 2", false)]
    [InlineData("if t < 1 then x else min t 1", false)]
    [InlineData("if t > 70 && t < 70.001 then 1 else 0", true)]
    [InlineData("max 0 (t - 99)", true)]
    public void TheSteadyTestSeesWhatIsToCome(string source, bool changes)
    {
        var simulation = Create($"{Decay}let G y = y\nlet source = {source}", Unit(1, 4), 1, new() { Scheme = Scheme.Radau })
            .RunTo(50, 100);
        var watch = simulation.WatchForSteadyState();
        simulation.RunTo(51, 1);

        Assert.Equal(!changes, watch.IsSteady(51, 100, 1e-8, simulation.Scales));
    }

    [Theory]
    [InlineData("dx (if x < 0.45 then 1 else 5)", "0.45 - x")]
    [InlineData("dx (dx (max x 0.45))", "x - 0.45")]
    [InlineData("dx (if x > 0.2 && x < 3 then 1 else 5)", "x - 0.2")]
    [InlineData("dx (atan2 (x - 0.45) (-1))", "x - 0.45")]
    [InlineData("dx (if x < 3 then 1 else 5) + dx (max x 0.45) + dx (sin (atan2 (x - 0.45) (-1)))", null)]
    public void TheDerivativeOfAJumpWithinTheMeshGetsAWarning(string source, string? margin)
    {
        var said = Create($"{Heat}\nlet source = {source}", Unit(1, 4)).Said();

        var warning = $"jumps where '{margin}' changes sign";
        Assert.True(margin is null ? said.Length == 0 : said.Contains(warning, StringComparison.Ordinal), said);
    }
}
