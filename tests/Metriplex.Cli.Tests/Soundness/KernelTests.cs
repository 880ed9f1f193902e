using Metriplex.Cli.Tests.Meshes;
using Metriplex.Kernels;
using static Metriplex.Cli.Tests.Soundness.Problem;

namespace Metriplex.Cli.Tests.Soundness;

/// <summary>The ways in which kernels save work change no result.</summary>
public class KernelTests
{
    private const string Mixed = """
        coefficient k = 1 + x * x / 3
        field u where u > 0
        field v
        let S = -integral (u * log u + u ** 1.3 * cosh v + v ** 4 + k * (1 + u * u) * dot (grad v) (grad v) / 20 + x * u * v / 9)
        let G (a, b) = (-div (u * grad a) / 10, (2 + tanh v) * b)
        let source = (0, sin (x + t) * exp (-x * t))
        monitor size = integral (u * u + sqrt (1 + v * v) + tan v * sinh v + sech v * cos u + abs v * sign u + max u v - min u v)
        """;

    private const string Magnetic = """
        field A : hcurl
        let S = -integral (dot A A / 2 + (dot A A) ** 2 + dot (curl A) (curl A))
        let G y = y
        monitor size = integral (dot A A)
        """;

    // Each mesh leaves its last wide group partly empty.
    [Theory]
    [InlineData(1, 11, 1, 2)]
    [InlineData(2, 7, 1, 4)]
    [InlineData(2, 3, 3, 2)]
    [InlineData(3, 1, 2, 6)]
    public void WideKernelsGiveWhatPortableOnesDo(int dimension, int cells, int degree, int order) =>
        AssertWidthsAgree(Mixed, Unit(dimension, cells), degree, order, SetScalars);

    [Fact]
    public void SoTheyDoOnBentCells() => AssertWidthsAgree(Mixed, CurvedMeshes.Ball(2, 3, 2), degree: 2, order: 2, SetScalars);

    [Fact]
    public void SoTheyDoWhereCellsTransformTheirValues() => AssertWidthsAgree(Magnetic, Unit(3, 1), degree: 2, order: 4, simulation =>
        simulation.Field("A").Interpolate(p => new Point(p.Y * p.Z, Math.Sin(p.X), 0.3 - (p.X * p.Y))));

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void AClosedFormKeepsTheDigitsOfASmallDeparture(int dimension)
    {
        // The nodal values and their differences are exact, so the integral is that of (ε x)⁴.
        double size = Math.ScaleB(1, -30);
        var simulation = Create("field u\nlet S = -integral ((u - 1) ** 4)\nlet G y = y", Unit(dimension, 2))
            .Set("u", p => 1 + (size * p.X));
        SemiDiscreteSystem system = simulation.GetSemiDiscreteSystem();

        Assert.Equal(-1.0 / 5, simulation.GetQuantity("S") / Math.Pow(size, 4), 1e-14);
        Assert.Equal(-1, system.GradientS(system.GetState()).Sum() / Math.Pow(size, 3), 1e-14);
    }

    [Fact]
    public void LeadingTermsThatCancelNeedNoPoints()
    {
        const string Declarations = """
            field u, v
            let S = -integral ((u - 1) ** 2 * v ** 5 - (u + 1) ** 2 * v ** 5)
            let G (a, b) = (a, b)
            """;
        var simulation = Create(Declarations, Unit(2, 1), degree: 2).Set("u", p => p.X * p.X).Set("v", p => p.Y * p.Y);
        GradientKernels entropy = simulation.Problem.Kernels.S!;

        Assert.Equal((6, 12), (entropy.Degree, entropy.Gradient.Single().QuadratureDegree));
        Assert.Equal(4.0 / 33, simulation.GetQuantity("S"), 1e-15);
    }

    [Fact]
    public void ANodeMayHaveHundredsOfNeighbours()
    {
        const int Sides = 300;
        static Point Corner(int index) => new(Math.Cos(Math.Tau * (index % Sides) / Sides), Math.Sin(Math.Tau * (index % Sides) / Sides));
        IEnumerable<Point[]> fan = Enumerable.Range(0, Sides).Select(index => new[] { default, Corner(index), Corner(index + 1) });
        SemiDiscreteSystem system =
            Create(Heat, CurvedMeshes.Read(CurvedMeshes.Text(fan, 1, p => p), 1)).Set("u", p => p.X).GetSemiDiscreteSystem();
        var slope = system.GetState();

        Assert.Equal(Sides / 2 * Math.Sin(Math.Tau / Sides), slope.DotProduct(system.G(slope) * slope), 1e-12);
    }

    private static void SetScalars(Simulation simulation) =>
        simulation.Set("u", p => 1 + (0.3 * Math.Sin((2 * p.X) + p.Y))).Set("v", p => 0.4 * Math.Cos((3 * p.X) - p.Z));

    private static void AssertWidthsAgree(string declarations, Mesh mesh, int degree, int order, Action<Simulation> start)
    {
        (double Size, double Entropy, long Iterations) Run(bool isWide)
        {
            var model = Compile(declarations, mesh.Dimension, degree, isWide);
            var simulation = new Simulation(model, new LagrangeSpace(mesh, degree), new() { Order = order, OnNotice = _ => { } });
            Assert.Contains(simulation.Problem.Kernels.S!.Gradient, part => part.Work?.IsWide == isWide);
            start(simulation);
            long iterations = simulation.Run(0.02, 2).Sum(step => (long)step.Iterations);
            return (simulation.GetQuantity("size"), simulation.GetQuantity("S"), iterations);
        }

        var (portable, wide) = (Run(isWide: false), Run(isWide: true));
        Assert.Equal(1, wide.Size / portable.Size, 1e-12);
        Assert.Equal(1, wide.Entropy / portable.Entropy, 1e-12);

        // A wrong Jacobian would show only here.
        Assert.InRange(wide.Iterations, 0.5 * portable.Iterations, 1.5 * portable.Iterations);
    }
}
