namespace Metriplex.Processes;

/// <summary>Bytes that go to another rank, or come from it.</summary>
internal readonly record struct Message(int Rank, int Start, int Length);

/// <summary>What the processes of a run can do together. All must make the same calls, in the same order.</summary>
internal interface ICommunicator : IDisposable
{
    int Rank { get; }

    int Size { get; }

    bool HasSolverOptions { get; }

    /// <summary>Gives every rank the same merger of all their tallies.</summary>
    void Reduce(ref Tally tally);

    /// <summary>Gives every rank the bytes of each in turn, whose lengths all know.</summary>
    void AllGather(ReadOnlySpan<byte> own, ReadOnlySpan<int> lengths, Span<byte> all);

    /// <summary>Gives each rank one number from every other.</summary>
    void AllToAll(ReadOnlySpan<int> sent, Span<int> received);

    /// <summary>Sends stretches of one buffer, and receives into stretches of another.</summary>
    void Exchange(ReadOnlySpan<byte> outgoing, ReadOnlySpan<Message> sent, Span<byte> incoming, ReadOnlySpan<Message> received);

    ISharedSolver CreateSolver(SharedMethod method);
}
