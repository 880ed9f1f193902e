using Metriplex.Formulas;
using Metriplex.Problems;
using static Metriplex.Integrators.PulseLimits;

namespace Metriplex.Integrators;

/// <summary>Keeps steps from jumping over a pulse in a plain source, which no estimate of their error would see.</summary>
internal sealed class SourcePulses
{
    private const double RoundOff = 1e-15;

    private readonly Discretization problem;
    private readonly (int Field, TimeSignal Signal)[] sources;

    public SourcePulses(Discretization problem, bool adapts)
    {
        this.problem = problem;
        var points = new Lazy<WeightedPoint[]>(() => Points(problem, [default], adapts));
        bool hasSources = Array.Exists(problem.Kernels.Equations, equation => equation.Source is not null);
        sources = !hasSources ? [] : [.. problem.Kernels.Equations.Index()
            .Where(equation => equation.Item.Source is not null)
            .Select(equation => (equation.Index, Signal: new TimeSignal(new Postfix(equation.Item.Source!, problem.Parameters), points)))
            .Where(source => !source.Signal.IsConstantInTime)];
    }

    /// <summary>Halves a step until what its sources could hide no longer matters.</summary>
    /// <param name="time">The start of the step.</param>
    /// <param name="length">Its length.</param>
    /// <param name="ahead">How far to look for a pulse that gives a field its scale.</param>
    /// <param name="scales">The scales of the fields.</param>
    public double Shorten(double time, double length, double ahead, ErrorScales scales)
    {
        foreach ((int field, TimeSignal signal) in sources)
        {
            length = Shorten(field, signal, time, length, ahead, scales);
        }

        return length;
    }

    /// <summary>Whether the sources could hide something that matters within an interval of time.</summary>
    public bool Hides(double start, double end, ErrorScales scales)
    {
        foreach ((int field, TimeSignal signal) in sources)
        {
            if (signal.Hides(start, end, HiddenShare * scales.Allowed(field) / (end - start)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A bound on how far the source of a field moves within an interval of time.</summary>
    public double Drift(int field, double start, double end) =>
        sources.Where(source => source.Field == field).Sum(source => source.Signal.Drift(start, end));

    /// <summary>What the round-off of its source adds to a field in a step, as where two switches cancel long before their pulse.</summary>
    public double Noise(int field, double time, double length) => sources.Where(source => source.Field == field)
        .Select(source => RoundOff * length * source.Signal.SizeOfTerms(time + (length / 2)))
        .FirstOrDefault(double.IsFinite);

    /// <summary>A warning if a fixed step, which ended in a state, was too long to see a pulse.</summary>
    public Notice? CheckStep(double start, double end, State state)
    {
        foreach ((int field, TimeSignal signal) in sources)
        {
            double noticeable = NoticeableShare * state.Fields[field].MaxNorm();
            if (signal.Hides(start, end, noticeable / (end - start)) && signal.StrongestPulse(start, end) is var pulse
                && pulse.Integral > noticeable && UnresolvedRatio * pulse.Duration < end - start)
            {
                return Unresolved($"The source of '{problem.Model.Fields[field].Name}'", pulse, end - start);
            }
        }

        return null;
    }

    private static double Shorten(int field, TimeSignal signal, double time, double length, double ahead, ErrorScales scales)
    {
        bool Hides(double step) => signal.Hides(time, time + step, HiddenShare * scales.Allowed(field) / step);
        if (!Hides(length))
        {
            return length;
        }

        // The tail of a pulse is all that a field at rest has seen. Following that to the tolerance would take thousands of steps.
        scales.Foresee(field, signal.StrongestPulse(time, time + ahead, leastRise: 1 / scales.Tolerance).Integral);
        return Halve(time, length, Hides);
    }
}
