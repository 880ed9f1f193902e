using static Metriplex.Cli.Tests.Soundness.Problem;

namespace Metriplex.Cli.Tests.Soundness;

/// <summary>The true error of each adaptive step, which many short steps of Radau's fifth order from the same state give.</summary>
public sealed class LocalErrorTests
{
    private const double Tolerance = 1e-4;
    private const int ReferenceSteps = 8;
    private const int MostSteps = 140;

    // The solution t² cos πx has no third derivative in time, so all of its error is that of a stiff mode which is driven.
    private const string Driven = Heat + "\nlet source = (2 * t + kappa * pi ** 2 * (1 + t ** 2)) * cos (pi * x)";

    // The temperature creeps up, and then runs away to 1 within a small share of that time.
    private const string Flame = """
        field u
        let S = -integral (u ** 4 / 4 - u ** 3 / 3 + 1e-3 * (dx u) ** 2)
        let G y = y
        """;

    private const string Pendulums = """
        field q, p
        let H = integral (p ** 2 / 2 + (dx q) ** 2 / 2 + 1 - cos q)
        let J (zq, zp) = (zp, -zq)
        """;

    private const string Weighted = """
        field w
        weight w = exp w
        let S = -integral (exp w * (w + 4 * x ** 2))
        let G y = -dx (exp w * dx y)
        """;

    private const string Constrained = """
        field a, b
        constraint level = integral (exp a + b ** 2)
        let H = integral (a ** 2 / 2 + (1 + x) * b ** 2 / 2 + 0.01 * (dx a) ** 2)
        let J (za, zb) = (zb, -za)
        """;

    private static readonly Dictionary<string, (double End, Func<SimulationOptions, Simulation> Create)> Problems = new()
    {
        ["driven"] = (20, options => Create(Driven, Unit(1, 8), 2, options, ("kappa", 30)).Set("u", p => Math.Cos(Math.PI * p.X))),
        ["sudden"] = (0.3, options => Create(Heat, Unit(1, 20), 2, options).Set("u", p => p.X < 0.43 ? 1 : 0)),
        ["side"] = (3, options => Create(Heat, Unit(1, 10), 2, options).Follow("u", (p, t) => 2 + (p.X * Math.Sin(t * t)), "all")),
        ["flame"] = (150, options => Create(Flame, Unit(1, 10), 1, options).Set("u", p => 0.01 + (0.002 * p.X))),
        ["mixture"] = (3, options => Create(Mixture, Unit(1, 40), 2, options, ("lambda", 1e-3))
            .Set("c", p => 0.5 + (0.01 * Math.Cos(7 * Math.PI * p.X)) + (0.01 * Math.Cos(4 * Math.PI * p.X)))),
        ["pendulums"] = (12, options => Create(Pendulums, Ring(24), 1, options)
            .Set("q", p => 2 * Math.Exp(Math.Cos(p.X) - 1)).Set("p", p => 0.5 + Math.Sin(p.X))),
        ["solitons"] = (2, options => Create(KdV, Ring(32), 2, options, ("eta", 0.05), ("alpha", 1)).Set("u", p => Math.Cos(p.X))),
        ["weighted"] = (0.5, options => Create(Weighted, Unit(1, 12), 1, options).Set("w", p => 1 + Math.Cos(3 * p.X))),
        ["auxiliary"] = (3, options => Create(Peakons, Ring(24), 1, options).Set("m", p => 1 + (0.8 * Math.Cos(p.X)))),
        ["constrained"] = (8, options => Create(Constrained, Unit(1, 8), 1, options).Set("a", p => p.X).Set("b", p => 1 - (p.X * p.X))),
    };

    private static readonly (Scheme, int)[] Schemes =
    [
        (Scheme.DiscreteGradient, 2), (Scheme.DiscreteGradient, 4), (Scheme.DiscreteGradient, 6), (Scheme.Midpoint, 2), (Scheme.Avf, 2),
        (Scheme.Radau, 3), (Scheme.Radau, 5), (Scheme.Radau, 1),
    ];

    public static IEnumerable<object[]> Cases =>
        from name in Problems.Keys from scheme in Schemes select new object[] { name, scheme.Item1, scheme.Item2 };

    [Theory]
    [MemberData(nameof(Cases))]
    public void EachStepIsNearItsTolerance(string name, Scheme scheme, int order)
    {
        var simulation = Problems[name].Create(new() { Scheme = scheme, Order = order });
        var reference = Problems[name].Create(new() { Scheme = Scheme.Radau, Order = 5 });
        Assert.NotNull(reference.Laws);
        List<double> errors = [];
        foreach (Step step in simulation.RunAdaptive(Problems[name].End, Tolerance).Take(MostSteps))
        {
            Assert.NotEmpty(reference.Run(step.Time, ReferenceSteps).ToList());
            errors.Add(simulation.Definition.Fields.Max(field => RelativeDistance(simulation[field], reference[field])));
            Adopt(reference, simulation);
        }

        // A step of high order can span most of a sudden event, and there even a measured error is only a rough one.
        bool spansEvents = order > 3 && (name is "flame" or "mixture");
        Assert.InRange(errors.Max(), order <= 2 ? Tolerance / 4 : 0, (spansEvents ? 6 : 2) * Tolerance);
    }

    /// <summary>Writes the state in place, so that the reference keeps its set-up.</summary>
    private static void Adopt(Simulation reference, Simulation simulation)
    {
        foreach (var (target, source) in reference.Unknowns.Zip(simulation.Unknowns))
        {
            source.Span.CopyTo(target.Span);
        }
    }

    private static double RelativeDistance(FieldValues values, FieldValues reference) =>
        values.L2Error(point => reference.ValueAt(point)) / values.L2Error(_ => 0.0);
}
