using System.Globalization;
using Metriplex.Integrators.Equations;
using Metriplex.Problems;

namespace Metriplex.Integrators;

/// <summary>Takes steps whose estimated error is within a tolerance. One that fails or is cancelled leaves no trace.</summary>
/// <remarks>
/// A step that follows on from earlier ones is one solve. The trend of its error may confirm that all is as it was; any other
/// decision rests on a measurement. A step with no history to trust is two halves, and is always measured.
/// </remarks>
internal sealed class AdaptiveSteps
{
    private const int MostRejections = 60;

    // A step this short beside the time would hardly move it.
    private const double ShortestStep = 1e-14;

    // An error that has not fallen in so many tries comes from a mode that is far too fast, so the step is cut as fast as it may be.
    private const int RejectionsBeforeHaste = 8;
    private const double HastyFactor = 0.125;

    // A measurement serves for so many steps at most.
    private const int StepsPerMeasurement = 16;

    // Longer steps may leave the range where errors follow a power of the length. Growth that is worth this factor is measured anew.
    private const double MostUnmeasuredGrowth = 12;

    // Sizes within this factor differ only by the rounding that makes steps fit a limit.
    private const double SameSize = 1.05;

    private readonly Discretization problem;
    private readonly StepSequence sequence;
    private readonly ErrorScales scales;
    private readonly StepHistory history;
    private readonly StepSizes sizes;
    private readonly SourcePulses pulses;
    private readonly DrivingSignals signals;
    private readonly FieldNorms norms;
    private readonly StepDoubling doubling;
    private readonly ErrorTrend trend;
    private readonly Trail trail;
    private readonly State middle;

    public AdaptiveSteps(Discretization problem, StepSequence sequence, ErrorScales scales, StepHistory history, double longestStep)
    {
        (this.problem, this.sequence, this.scales, this.history) = (problem, sequence, scales, history);
        sizes = new StepSizes(Plan.Order, longestStep);
        pulses = new SourcePulses(problem, adapts: true);
        signals = new DrivingSignals(problem, adapts: true);
        norms = new FieldNorms(problem);
        doubling = new StepDoubling(problem, sequence, scales, norms);
        trend = new ErrorTrend(sequence.Stepper, history, norms);
        trail = new Trail(Plan.Order + 2);
        middle = problem.NewState();
    }

    private State State => sequence.State;

    private StepPlan Plan => sequence.Stepper.Plan;

    /// <summary>The largest that a field has been, or that a step tried would have made it.</summary>
    public double Foreseen(int field) => scales.Largest[field];

    /// <param name="time">The start of the step.</param>
    /// <param name="limit">A time that it may reach, but not pass.</param>
    /// <param name="stepSize">The length of two solves to try first; afterwards, that for the next step.</param>
    /// <param name="cancellation">Stops the step.</param>
    public Step Take(double time, double limit, ref double stepSize, CancellationToken cancellation)
    {
        sequence.Begin();
        sequence.Save();
        double size = sizes.Cap(stepSize);
        for (int field = 0; field < problem.FieldCount; field++)
        {
            scales.BeginStep(field, norms.Of(field, State.Fields[field]));
        }

        Verdict verdict = default;
        for (int rejections = 0; rejections < MostRejections && size > ShortestStep * Math.Abs(time); rejections++)
        {
            Attempt attempt = (rejections == 0 ? FollowOn(time, limit, size) : null) ?? StartAfresh(time, limit, size);
            verdict = Try(attempt, size, cancellation);
            if (Passes(attempt, verdict))
            {
                stepSize = sizes.Next(size, attempt.Piece, verdict.Error);
                Remember(attempt, verdict, size);
                return sequence.Finish(time, attempt.End, 1);
            }

            size = 2 * attempt.Piece * (rejections < RejectionsBeforeHaste ? sizes.Shrinkage(verdict.Error) : HastyFactor);
        }

        string effort = string.Create(CultureInfo.InvariantCulture, $"even with a length of {size:G3}");
        Stepper stepper = sequence.Stepper;
        double residual = stepper.Residual;
        throw verdict.HasFailed ? StepSequence.Failed(time, stepper, effort) : new StepFailedException(time, residual, string.Create(
            CultureInfo.InvariantCulture,
            $"The step from t = {time:G10} cannot meet the tolerance {scales.Tolerance:G3}, {effort} (residual {residual:G3}). "
            + $"The solution may blow up here.{stepper.Advise()}"));
    }

    /// <summary>A step of one solve, if the last is long enough to compare it with, and all that drives the two is smooth.</summary>
    private Attempt? FollowOn(double time, double limit, double size)
    {
        double length = sizes.Divide(limit - time, size / 2), end = length == limit - time ? limit : time + length;
        return history.Earlier is [{ Time: var before }, ..] && length <= StepSizes.MostGrowth * (time - before)
            && !pulses.Hides(before, end, scales) && !signals.Hides(State, before, end, scales)
            ? new Attempt(time, length, end, IsHalved: false, CrossesJump: false)
            : null;
    }

    private Attempt StartAfresh(double time, double limit, double size)
    {
        double left = limit - time, length = pulses.Shorten(time, sizes.Divide(left, size), Math.Min(size, 2 * left), scales);
        (length, bool crossesJump) = signals.Shorten(State, length, Math.Min(size, left), scales);
        return new Attempt(time, length, length == left ? limit : time + length, IsHalved: true, crossesJump);
    }

    /// <summary>Only a step that passes is kept.</summary>
    private Verdict Try(Attempt attempt, double size, CancellationToken cancellation)
    {
        Verdict verdict = Verdict.Failed;
        try
        {
            return verdict = Advance(attempt, cancellation) ? Judge(attempt, size, cancellation) : Verdict.Failed;
        }
        finally
        {
            if (!Passes(attempt, verdict))
            {
                sequence.Undo();
            }
        }
    }

    /// <summary>A step of several stages is long, and may well have made all of the error that was measured across two.</summary>
    private bool Passes(Attempt attempt, Verdict verdict) => (attempt.IsHalved || Plan.Stages > 1 ? 2 : 1) * verdict.Error <= 1;

    private bool Advance(Attempt attempt, CancellationToken cancellation)
    {
        if (!attempt.IsHalved)
        {
            trail.Set(sequence.Stepper.End, sequence.Saved, history.Earlier);
        }
        else if (sequence.Advance(attempt.Piece, attempt.Start + attempt.Piece, cancellation))
        {
            middle.CopyFrom(State);
            trail.Set(sequence.Stepper.End, middle, sequence.Saved);
        }
        else
        {
            return false;
        }

        return sequence.Advance(attempt.Piece, attempt.End, cancellation);
    }

    private Verdict Judge(Attempt attempt, double size, CancellationToken cancellation)
    {
        for (int field = 0; field < problem.FieldCount; field++)
        {
            scales.EndTrial(field, norms.Of(field, State.Fields[field]));
        }

        trend.Follow(trail);
        if (!attempt.IsHalved && Extrapolate(attempt, size) is { } error)
        {
            return new Verdict(error, IsMeasured: false);
        }

        double span = attempt.IsHalved ? attempt.Length : trail.Spacing(1) + attempt.Length, worst = 0;
        if (!doubling.TryMeasure(trail, span, attempt.CrossesJump, cancellation))
        {
            return Verdict.Failed;
        }

        for (int field = 0; field < problem.FieldCount; field++)
        {
            worst = Math.Max(worst, Share(field, doubling.Errors[field], attempt));
        }

        return new Verdict(worst, IsMeasured: true);
    }

    /// <summary>The error that the trend gives a step of one solve, or null if it must be measured.</summary>
    private double? Extrapolate(Attempt attempt, double size)
    {
        // Beside a far longer step, a measurement would say little of this one.
        bool isDue = history.Age + 1 >= StepsPerMeasurement && !IsSliver(attempt, size);
        bool hasOutgrown = Math.Pow(attempt.Piece / history.CalibratedLength, Plan.Order + 1) > MostUnmeasuredGrowth;
        if (isDue || hasOutgrown || history.CalibratedStates != trail.Count)
        {
            return null;
        }

        (double worst, bool hasFaded) = (0, false);
        for (int field = 0; field < problem.FieldCount; field++)
        {
            if (trend.Extrapolate(field, Allowed(field), out bool fades) is not { } error)
            {
                return null;
            }

            (worst, hasFaded) = (Math.Max(worst, Share(field, error, attempt)), hasFaded || fades);
        }

        // The trend takes the worse of two guesses, which is too rough to shorten the steps by.
        bool mayGrowTooFar = hasFaded && sizes.Next(size, attempt.Piece, worst) > SameSize * size;
        return sizes.Factor(worst) < 1 || mayGrowTooFar ? null : worst;
    }

    private double Allowed(int field) => Math.Max(scales.Allowed(field), sequence.Stepper.Noise(field));

    private double Share(int field, double error, Attempt attempt)
    {
        // The round-off of a source is costly to bound, and matters only where it would shorten the steps.
        double allowed = Allowed(field);
        allowed = 2 * error > allowed ? Math.Max(allowed, pulses.Noise(field, attempt.Start, attempt.Length)) : allowed;
        return error == 0 ? 0 : error / allowed;
    }

    /// <summary>Whether a limit has cut a step so short that the history had better count it as a part of the one before.</summary>
    private bool IsSliver(Attempt attempt, double size) =>
        !attempt.IsHalved && StepSizes.MostGrowth * attempt.Length < trail.Spacing(1) && trail.Spacing(1) < size;

    private void Remember(Attempt attempt, Verdict verdict, double size)
    {
        history.Age++;
        if (verdict.IsMeasured)
        {
            trend.Calibrate(trail, doubling.Errors);
        }

        if (attempt.IsHalved)
        {
            history.Clear();
            history.Push().CopyFrom(sequence.Saved);
        }

        if (!IsSliver(attempt, size))
        {
            history.Push().CopyFrom(trail[1]);
        }

        for (int field = 0; field < problem.FieldCount && !verdict.IsMeasured; field++)
        {
            scales.Foresee(field, scales.Current(field));
        }
    }

    /// <summary>A step to try, in one solve or in two halves.</summary>
    private readonly record struct Attempt(double Start, double Length, double End, bool IsHalved, bool CrossesJump)
    {
        /// <summary>The length of each solve.</summary>
        public double Piece => IsHalved ? Length / 2 : Length;
    }

    /// <summary>The error of each solve of a step, as a share of what is allowed.</summary>
    private readonly record struct Verdict(double Error, bool IsMeasured)
    {
        public static Verdict Failed => new(double.NaN, IsMeasured: false);

        public bool HasFailed => double.IsNaN(Error);
    }
}
