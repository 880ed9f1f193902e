using Metriplex.Formulas;
using Metriplex.LinearAlgebra;
using Metriplex.Problems;
using static Metriplex.Integrators.PulseLimits;

namespace Metriplex.Integrators;

/// <summary>Keeps steps from jumping over a pulse in a coefficient, a fixed value, or a formula of time in the model.</summary>
/// <remarks>
/// A field's fixed value is judged beside that field. What the others do to the fields is unknown, so they are their own scale.
/// </remarks>
internal sealed class DrivingSignals(Discretization problem, bool adapts)
{
    private readonly Driver[] drivers = [.. Driver.Of(problem, adapts)];

    /// <summary>Halves a step from a state until what it could hide no longer matters.</summary>
    /// <param name="state">The state.</param>
    /// <param name="length">The step's length.</param>
    /// <param name="ahead">How far to look for a pulse that gives a field its scale. It does not pass the end of the run.</param>
    /// <param name="scales">The scales of the fields.</param>
    /// <returns>The new length, and whether the step crosses a jump, which no length would resolve.</returns>
    public (double Length, bool CrossesJump) Shorten(State state, double length, double ahead, ErrorScales scales)
    {
        bool crossesJump = false;
        foreach (Driver driver in drivers)
        {
            (length, bool jumps) = Shorten(driver, state, length, ahead, scales);
            crossesJump |= jumps;
        }

        return (length, crossesJump);
    }

    /// <summary>Whether they could hide something that matters within an interval of time around a state.</summary>
    public bool Hides(State state, double start, double end, ErrorScales scales)
    {
        foreach (Driver driver in drivers)
        {
            double size = driver.SizeAt(state.Time);
            if (driver.Signal.Hides(start, end, MayHide(driver, size, scales)))
            {
                return true;
            }

            Anticipate(driver, state.Time, size, scales);
        }

        return false;
    }

    /// <summary>Whether none moves by more than a share of its size within an interval of time.</summary>
    public bool StandStill(double start, double end, double tolerance) => Array.TrueForAll(drivers, driver =>
    {
        double size = driver.SizeAt(start);
        return driver.Signal.Drift(start, end) <= tolerance * Math.Max(size, tolerance * driver.Largest);
    });

    /// <summary>A warning if a fixed step was too long to see a pulse.</summary>
    public Notice? CheckStep(double start, double end)
    {
        foreach (Driver driver in drivers)
        {
            double noticeable = NoticeableShare * Math.Max(Math.Max(driver.SizeAt(start), driver.SizeAt(end)), driver.Largest);
            if (driver.Signal.Hides(start, end, noticeable) && driver.Signal.StrongestPulse(start, end) is var pulse
                && pulse.Integral > noticeable * (end - start) && UnresolvedRatio * pulse.Duration < end - start)
            {
                return Unresolved(driver.Subject, pulse, end - start);
            }
        }

        return null;
    }

    private static double MayHide(Driver driver, double size, ErrorScales scales) => HiddenShare
        * (driver.Field is { } field ? scales.Allowed(field) : scales.Tolerance * Math.Max(size, scales.Tolerance * driver.Largest));

    /// <summary>The tail of a pulse is all that a field at rest has seen. To follow that would take thousands of steps.</summary>
    private static void Anticipate(Driver driver, double time, double size, ErrorScales scales)
    {
        if (driver.Coming is var (pulse, responses) && time < pulse.Time && size < scales.Tolerance * pulse.Amplitude)
        {
            foreach ((int field, double response) in responses.Index())
            {
                bool isAtRest = scales.Largest[field] <= scales.Tolerance * response;
                scales.Anticipate(field, isAtRest ? response : 0);
            }
        }
    }

    private (double, bool) Shorten(Driver driver, State state, double length, double ahead, ErrorScales scales)
    {
        double time = state.Time, size = driver.SizeAt(time);
        bool Hides(double step) => driver.Signal.Hides(time, time + step, MayHide(driver, size, scales));
        bool jumps = false;
        if (Hides(length))
        {
            Foresee(driver, state, Math.Max(ahead, length), scales);
            length = Halve(time, length, Hides);
            jumps = Hides(length);
        }

        Anticipate(driver, time, size, scales);
        return (length, jumps);
    }

    private void Foresee(Driver driver, State state, double ahead, ErrorScales scales)
    {
        Pulse pulse = driver.Signal.StrongestPulse(state.Time, state.Time + ahead, leastRise: 1 / scales.Tolerance);
        if (pulse.Amplitude > 0 && !(driver.Coming is var (known, _) && known.Time > state.Time && known.Amplitude >= pulse.Amplitude))
        {
            driver.Largest = Math.Max(driver.Largest, pulse.Amplitude);
            driver.Coming = (pulse, Response(state, pulse));
            if (driver.Field is { } field)
            {
                scales.Foresee(field, pulse.Amplitude);
            }
        }
    }

    /// <summary>The mean change of each field if the pulse acted on a state that stood still.</summary>
    private double[] Response(State state, Pulse pulse)
    {
        State later = problem.NewState();
        later.CopyFrom(state);
        later.Time = pulse.Time;
        try
        {
            BlockVector change = problem.Ranks.Together(() =>
            {
                new StateCompleter(problem, later).Complete();
                return new StateProbe(problem, later).Rates();
            });
            change.Add(-1, new StateProbe(problem, state).Rates());
            return [.. change.Blocks.Select((rates, field) =>
                pulse.Duration * rates.AbsoluteDot(problem.Dofs.SpaceOf(field).One) / problem.InnerProducts[field].At(state).Volume)
                .Select(size => double.IsFinite(size) ? size : 0)];
        }
        catch (SetupException)
        {
            // The steps will find the same fault when they get there, and say so.
            return [];
        }
    }
}
