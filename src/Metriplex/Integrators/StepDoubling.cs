using Metriplex.Integrators.Equations;
using Metriplex.Integrators.Evaluation;
using Metriplex.LinearAlgebra;
using Metriplex.Problems;

namespace Metriplex.Integrators;

/// <summary>Measures the error of the latest step by comparing it and the one before with one whole step across both.</summary>
/// <remarks>Where the ends would agree on a wrong value of a fast mode, the states between the two steps are compared too.</remarks>
internal sealed class StepDoubling(Discretization problem, StepSequence sequence, ErrorScales scales, FieldNorms norms)
{
    // The whole step only serves the estimate, so it is solved to this share of the error allowed, within these bounds.
    // With less care, the choice of solver and the number of ranks would change which lengths are chosen.
    private const double EstimatorShare = 1e-4;
    private const double TightestEstimator = 2e-12;
    private const double LoosestEstimator = 1e-7;

    // A resolved solution that just meets the tolerance misses at the middle by up to half of this, times a power of the tolerance.
    private const double MiddleSlack = 10;

    // Steps that meet this near the middle of the whole one count as its halves.
    private const double OffCentre = 1e-3;

    private Stepper Stepper => sequence.Stepper;

    /// <summary>The error of each field in the latest step.</summary>
    public double[] Errors { get; } = new double[problem.FieldCount];

    /// <summary>Finds the <see cref="Errors"/>, unless the whole step cannot be solved.</summary>
    /// <param name="trail">Its latest state must be the stepper's end.</param>
    /// <param name="span">The length of its last two steps.</param>
    /// <param name="crossesJump">Whether a known function jumps within them.</param>
    /// <param name="cancellation">Stops it, and leaves the sequence to be undone.</param>
    public bool TryMeasure(Trail trail, double span, bool crossesJump, CancellationToken cancellation)
    {
        sequence.State.CopyFrom(trail[2]);
        bool isSolved = Stepper.TryAcross(new StepInterval(trail[2].Time, span, trail[0].Time), trail, EstimatorTolerance(), cancellation);
        sequence.Iterations += Stepper.Iterations;
        for (int field = 0; field < problem.FieldCount && isSolved; field++)
        {
            Errors[field] = Measure(field, trail, trail.Spacing(1) / (trail[0].Time - trail[2].Time), crossesJump);
        }

        sequence.State.CopyFrom(trail[0]);
        return isSolved;
    }

    private double Measure(int field, Trail trail, double joint, bool crossesJump)
    {
        double Distance(double xi, State state)
        {
            DofVector difference = norms.Temporary(field);
            difference.Set(1, trail[2].Fields[field], -1, state.Fields[field]);
            Stepper.AddChange(field, xi, difference);
            return norms.Of(field, difference);
        }

        norms.Temporary(field).CopyFrom(trail[2].Fields[field]);
        Stepper.AddChange(field, 1, norms.Temporary(field));
        scales.Foresee(field, Math.Min(scales.Current(field), norms.Of(field, norms.Temporary(field))));

        // An undamped mode makes the same error in a step of any length, so a short step gets no smaller share than a half does.
        double atEnd = Distance(1, trail[0]), error = atEnd * Math.Max(ShareOfLatest(joint), ShareOfLatest(0.5));

        // No polynomial follows a fixed value through its jump, however short the step.
        return crossesJump || !Stepper.Plan.HidesFastModes ? error
            : Math.Max(error, Distance(joint, trail[1]) / (2 * SlackAtJoint(field, joint, 2 * ShareOfLatest(0.5) * atEnd)));
    }

    /// <summary>The error of the latest step over the distance between the ends, for errors of order + 1 in the length.</summary>
    private double ShareOfLatest(double joint)
    {
        int power = Stepper.Plan.Order + 1;
        return Math.Pow(1 - joint, power) / (1 - Math.Pow(joint, power) - Math.Pow(1 - joint, power));
    }

    /// <summary>How many times the allowed error the path may miss by at the joint, where it is less accurate than at its end.</summary>
    /// <remarks>
    /// A mode of the initial data that the first step passes over might be one that grows. So that step may miss only by what
    /// its error at the end explains; and with Radau's points, where a fast mode causes such an error too, by no more at all.
    /// </remarks>
    private double SlackAtJoint(int field, double joint, double endError)
    {
        StepPlan plan = Stepper.Plan;
        double explained = !scales.IsFresh(field) ? scales.Tolerance : plan.IsRadau ? 0 : endError / scales.Scale(field);
        double order = Math.Abs(joint - 0.5) < OffCentre ? plan.OrderAtMiddle : plan.Stages + 1;
        return double.MaxNumber(1, MiddleSlack * Math.Pow(explained, order / (plan.Order + 1)) / scales.Tolerance);
    }

    /// <summary>The solver measures a small field by what drives it, so that such a field needs a tighter solve.</summary>
    private double EstimatorTolerance()
    {
        double share = 1;
        for (int field = 0; field < problem.FieldCount; field++)
        {
            share = double.MinNumber(share, scales.Scale(field) / Stepper.ScaleOf(field).Driven);
        }

        return Math.Clamp(EstimatorShare * scales.Tolerance * share, TightestEstimator, LoosestEstimator);
    }
}
