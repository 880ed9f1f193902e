using Metriplex.Threading;

namespace Metriplex.LinearAlgebra;

/// <summary>The threads and the processes of a run.</summary>
internal sealed class ComputeContext(WorkerTeam team, Ranks ranks)
{
    public ComputeContext(WorkerTeam team)
        : this(team, Ranks.Alone)
    {
    }

    public WorkerTeam Team => team;

    public ThreadedVectors Vectors { get; } = new(team);

    /// <summary>Every sum or maximum over the whole mesh ends here.</summary>
    public Ranks Ranks => ranks;

    /// <summary>What this process may use.</summary>
    public MemoryBudget Memory { get; } = MemoryBudget.Of(ranks);

    public static ComputeContext Serial() => new(new WorkerTeam(1));
}
