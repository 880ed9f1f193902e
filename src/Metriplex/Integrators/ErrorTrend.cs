using Metriplex.Integrators.Equations;
using Metriplex.LinearAlgebra;

namespace Metriplex.Integrators;

/// <summary>Carries a measured error on to later steps, at no solve, in proportion to differences of the states in time.</summary>
/// <remarks>
/// The error of a slow mode goes with the difference of order p + 1, for a scheme of order p. That of a stiff mode which the others
/// drive goes with the difference of order s + 1, for s stages. Their factors depend on the problem, and only a measurement gives them.
/// </remarks>
internal sealed class ErrorTrend(Stepper stepper, StepHistory history, FieldNorms norms)
{
    // An error is smaller than the differences that it goes with. So those below this share of what is allowed say nothing.
    private const double NegligibleShare = 0.01;

    // A measurement serves until the error may have changed by the first factor. The second holds where steps are so long
    // that differences rise with their order, since those then tell of the past more than of this step.
    private const double MostChange = 4;
    private const double MostUnresolvedChange = 1.5;

    private readonly Differences[] latest = new Differences[history.Calibrations.Length];

    // A path is at its furthest from the solution near here.
    private readonly double furthest = TimeRule.Gauss(stepper.Plan.Stages).Points[0];

    private StepPlan Plan => stepper.Plan;

    /// <summary>Takes the differences at the step that was just solved, of orders as high as its trail has states for.</summary>
    public void Follow(Trail trail)
    {
        int highOrder = trail.Count - 1, lowOrder = Math.Min(Plan.Stages + 1, highOrder);
        for (int field = 0; field < latest.Length; field++)
        {
            double low = Difference(trail, field, lowOrder), high = highOrder == lowOrder ? low : Difference(trail, field, highOrder);
            latest[field] = new Differences(low, high, Plan.Stages > 1 ? Detour(trail, field) : low);
        }
    }

    /// <summary>A field's error in that step, or null if it may have grown too far from the measured one to tell.</summary>
    /// <param name="field">The field.</param>
    /// <param name="allowed">The error that it may make.</param>
    /// <param name="hasFaded">Whether it seems to have fallen as far.</param>
    public double? Extrapolate(int field, double allowed, out bool hasFaded)
    {
        double floor = Math.Max(NegligibleShare * allowed, double.Epsilon);
        (Differences now, (double error, Differences then)) = (latest[field], history.Calibrations[field]);
        double Ratio(double size, double earlier) => (size + floor) / (earlier + floor);
        double low = Math.Max(Ratio(now.Low, then.Low), Ratio(now.Detour, then.Detour)), growth = Math.Max(low, Ratio(now.High, then.High));

        // The low difference is the first to show that the solution speeds up, which raises the error by a higher power.
        double feared = Math.Max(growth, Math.Pow(low, (Plan.Order + 1.0) / (Plan.Stages + 1)));
        bool isUnresolved = Plan.Stages > 1 && now.High > now.Low + floor;
        hasFaded = growth < 1 / MostChange;
        return feared <= (isUnresolved ? MostUnresolvedChange : MostChange) ? growth * error : null;
    }

    /// <summary>Starts anew from errors that were measured in that step.</summary>
    public void Calibrate(Trail trail, double[] errors)
    {
        (history.CalibratedStates, history.CalibratedLength, history.Age) = (trail.Count, trail.Spacing(0), 0);
        for (int field = 0; field < errors.Length; field++)
        {
            history.Calibrations[field] = new Calibration(errors[field], latest[field]);
        }
    }

    private double Difference(Trail trail, int field, int order)
    {
        trail.WriteDifference(field, order, norms.Temporary(field));
        return norms.Of(field, norms.Temporary(field));
    }

    private double Detour(Trail trail, int field)
    {
        DofVector detour = norms.Temporary(field);
        Span<double> weights = stackalloc double[trail.Count];
        weights[1] = 1;
        trail.AddWeightsAt(trail[1].Time + (furthest * trail.Spacing(0)), -1, weights);
        trail.Combine(field, weights, detour);
        stepper.AddChange(field, furthest, detour);
        return norms.Of(field, detour);
    }
}
