using Metriplex.Solvers;
using Metriplex.Tests.LinearAlgebra;

namespace Metriplex.Tests.Solvers;

public class PredictorTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void OscillationsOfFewStepsAPeriodAreForeseen(bool isIncrement)
    {
        var system = new TestSystem(TestGraphs.Torus(30), isIncrement: isIncrement);
        var predictor = new Predictor(system);
        for (int step = 0; step < 20; step++)
        {
            Waves(step).CopyTo(system.Unknowns.Span);
            predictor.Record();
        }

        Assert.True(predictor.Guess());

        Assert.Equal(Waves(20), system.Unknowns.Span.ToArray(), (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Fact]
    public void AnotherStepSizeScalesTheLastChange()
    {
        var system = new TestSystem(TestGraphs.Torus(30));
        var predictor = new Predictor(system);
        Waves(0).CopyTo(system.Unknowns.Span);
        predictor.Record();

        system.Parameter = 0.25;

        Assert.True(predictor.Guess());
        Assert.Equal(Waves(0).Select(value => value / 4), system.Unknowns.Span.ToArray());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ACubicIsForeseenOverUnevenSteps(bool isIncrement)
    {
        var system = new TestSystem(TestGraphs.Torus(30), isIncrement: isIncrement);
        var predictor = new Predictor(system);
        static double Cubic(int i, double t) => t * (Math.Sin(i) + (t * (Math.Cos(0.3 * i) + (t * Math.Sin(0.7 * i)))));
        double time = 0;
        foreach ((int step, double size) in ((double[])[0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.2, 0.2, 0.07, 0.3, 0.1]).Index())
        {
            double Exact(int i) => isIncrement ? Cubic(i, time + size) - Cubic(i, time) : Cubic(i, time + (size / 2));
            double[] exact = [.. Enumerable.Range(0, 900).Select(Exact)];
            system.Parameter = size;
            predictor.Guess();

            // The fit takes a change to span its own step, which for a value holds only while the steps are even.
            if (step >= 6 && (isIncrement || step == 6))
            {
                Assert.Equal(exact, system.Unknowns.Span.ToArray(), (a, b) => Math.Abs(a - b) < 1e-11);
            }

            exact.CopyTo(system.Unknowns.Span);
            predictor.Record();
            time += size;
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void WithNoGuessIncrementsAreZeroAndValuesStay(bool isIncrement)
    {
        var system = new TestSystem(TestGraphs.Torus(30), isIncrement: isIncrement);
        var predictor = new Predictor(system, guesses: false);
        Waves(0).CopyTo(system.Unknowns.Span);
        predictor.Record();
        system.Unknowns.Span.Fill(7);

        Assert.False(predictor.Guess());

        Assert.Equal(Waves(0).Select(value => isIncrement ? 0 : value), system.Unknowns.Span.ToArray());
    }

    [Fact]
    public void NoiseIsNotAmplified()
    {
        var system = new TestSystem(TestGraphs.Torus(30));
        var predictor = new Predictor(system);
        var random = new Random(1);
        for (int step = 0; step < 20; step++)
        {
            Waves(0).Select(_ => 1 + (1e-3 * (random.NextDouble() - 0.5))).ToArray().CopyTo(system.Unknowns.Span);
            predictor.Record();
        }

        predictor.Guess();

        Assert.All(system.Unknowns.Span.ToArray(), value => Assert.Equal(1, value, 1e-3));
    }

    private static double[] Waves(int step) =>
        [.. Enumerable.Range(0, 900).Select(i => Math.Sin((0.1 * i) + (2.0 * step)) + (0.3 * Math.Cos((0.37 * i) - (0.9 * step))))];
}
