using Metriplex.Threading;

namespace Metriplex.LinearAlgebra;

/// <summary>The threads and the processes of a run. Every sum or maximum over the whole mesh ends here.</summary>
/// <param name="team">The threads of this process.</param>
/// <param name="communicator">The other processes, or null in a serial run, where each reduction is the identity.</param>
internal sealed class ComputeContext(WorkerTeam team, ICommunicator? communicator = null)
{
    private readonly double[] gathered = new double[communicator?.Size ?? 1];

    public WorkerTeam Team => team;

    public ThreadedVectors Vectors { get; } = new(team);

    public static ComputeContext Serial() => new(new WorkerTeam(1));

    /// <summary>
    /// The shares are added in the order of the ranks, so that every process gets the same bits and takes the same branch.
    /// </summary>
    public double Sum(double share)
    {
        double total = 0;
        foreach (double value in Gather(share))
        {
            total += value;
        }

        return total;
    }

    /// <summary>Replaces several shares by their sums.</summary>
    public void Sum(Span<double> shares)
    {
        foreach (ref double share in shares)
        {
            share = Sum(share);
        }
    }

    /// <summary>The largest share, or NaN if any is.</summary>
    public double Max(double share)
    {
        double largest = share;
        foreach (double value in Gather(share))
        {
            largest = Math.Max(largest, value);
        }

        return largest;
    }

    public bool Any(bool holdsHere) => Max(holdsHere ? 1 : 0) > 0;

    private double[] Gather(double share)
    {
        gathered[0] = share;
        communicator?.AllGather(share, gathered);
        return gathered;
    }
}
