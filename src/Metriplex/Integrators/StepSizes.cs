namespace Metriplex.Integrators;

/// <summary>The lengths of adaptive steps change seldom and by powers of √2, which keeps factors and guesses useful.</summary>
/// <remarks>A size is the length of two solves. An error is that of one solve, as a share of what is allowed.</remarks>
internal sealed class StepSizes(int order, double longestStep)
{
    /// <summary>The most that a step grows by at once, but for rounding up to reach a limit.</summary>
    public const double MostGrowth = 3;

    // A new size aims this far below the one at which two solves together would just meet the tolerance.
    private const double Safety = 0.9;

    // It is kept until the error is this many times the aim.
    private const double Patience = 1.5;

    private const double AfterFailure = 0.25;
    private const double LeastPower = -3;
    private const double GreatestPower = 1.5;

    // Steps may be stretched by the first share of one to reach a limit, and past their cap by the second, which is the rounding of times.
    private const double Stretch = 0.05;
    private const double TimeRoundOff = 1e-9;

    private readonly double aim = Math.Pow(Safety, order + 1) / 2;

    /// <summary>No more than the size that gives the longest steps.</summary>
    public double Cap(double size) => Math.Min(size, 2 * longestStep);

    /// <summary>A length near the one wanted that divides what is left, so that a limit cuts no step short.</summary>
    public double Divide(double left, double wanted) =>
        left / Math.Max(1, Math.Max(Math.Ceiling((left / wanted) - Stretch), Math.Ceiling((1 - TimeRoundOff) * left / longestStep)));

    /// <summary>What to multiply a length by, after an error that is NaN if the solve failed.</summary>
    public double Factor(double error)
    {
        double ideal = Math.Log2(aim / error) / (order + 1);
        return double.IsNaN(ideal) ? AfterFailure
            : error >= aim && error <= Patience * aim ? 1
            : Math.Pow(2, Math.Clamp(Math.Floor(2 * ideal) / 2, LeastPower, GreatestPower));
    }

    /// <summary>Likewise for a step that was rejected.</summary>
    public double Shrinkage(double error) => Math.Min(Factor(error), Math.Sqrt(0.5));

    /// <summary>The size to go on with after a solve of a length. One that a limit or a pulse has cut short does not lower it.</summary>
    public double Next(double size, double length, double error)
    {
        double factor = Factor(error), supported = 2 * length * factor;
        bool wasCut = 2 * length * Math.Sqrt(2) < size;
        return Cap(factor >= 1 && wasCut ? Math.Max(size, supported) : supported);
    }
}
