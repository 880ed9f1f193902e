using Metriplex.Cli.Cases;

namespace Metriplex.Cli.Running;

/// <summary>Takes a simulation from where it stands to the end of its case, and says which steps are frames.</summary>
internal sealed class TimeLoop
{
    private readonly Simulation simulation;
    private readonly double? tolerance;
    private readonly int frames;

    // The times that must be met: those of the fixed steps, or else of the frames.
    private readonly TimeGrid stops;
    private long next;

    public TimeLoop(Simulation simulation, TimeSettings time, int frames)
    {
        this.simulation = simulation;
        this.frames = frames;
        tolerance = time.Tolerance;
        stops = new TimeGrid(time.End, tolerance is null ? time.Steps : Math.Max(frames, 1));
        next = stops.IndexAfter(simulation.Time);
    }

    public bool IsDone => next > stops.Parts;

    /// <summary>Whether the last step is the first at or past the time of a frame.</summary>
    public bool IsAtFrame { get; private set; }

    public Step Advance(CancellationToken cancellation)
    {
        if (simulation.Ranks.Any(cancellation.IsCancellationRequested))
        {
            throw new OperationCanceledException(cancellation);
        }

        var stop = stops[next];
        var step = tolerance is { } bound ? simulation.StepAdaptively(stop, bound, cancellation) : simulation.StepTo(stop, cancellation);
        IsAtFrame = false;
        if (step.Time >= stop)
        {
            IsAtFrame = next * frames / stops.Parts > (next - 1) * frames / stops.Parts;
            next++;
        }

        return step;
    }
}
