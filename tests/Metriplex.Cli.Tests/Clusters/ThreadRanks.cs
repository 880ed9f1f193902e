using Metriplex.Processes;

namespace Metriplex.Cli.Tests.Clusters;

/// <summary>
/// Threads that stand in for the processes of a launcher. They need no MPI, and so serve only systems small enough to gather.
/// </summary>
internal sealed class ThreadRanks(int rank, Barrier barrier, object[] posts) : ICommunicator
{
    public int Rank => rank;

    public int Size => posts.Length;

    public bool HasSolverOptions => false;

    /// <summary>Does some work on each of so many ranks, and gives what each has found.</summary>
    public static T[] Run<T>(int count, Func<Ranks, T> work)
    {
        using var barrier = new Barrier(count);
        object[] posts = new object[count];
        T OnRank(int rank)
        {
            using var ranks = new Ranks(new ThreadRanks(rank, barrier, posts));
            return work(ranks);
        }

        return Task.WhenAll(Enumerable.Range(0, count).Select(rank =>
                Task.Factory.StartNew(() => OnRank(rank), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)))
            .GetAwaiter().GetResult();
    }

    public void Reduce(ref Tally tally)
    {
        Tally[] all = Swap(tally);
        tally = all[0];
        foreach (Tally other in all.AsSpan(1))
        {
            tally.Merge(other);
        }
    }

    public void AllGather(ReadOnlySpan<byte> own, ReadOnlySpan<int> lengths, Span<byte> all)
    {
        int start = 0;
        foreach ((int other, byte[] bytes) in Swap(own.ToArray()).Index())
        {
            Assert.Equal(lengths[other], bytes.Length);
            bytes.CopyTo(all[start..]);
            start += bytes.Length;
        }
    }

    public void AllToAll(ReadOnlySpan<int> sent, Span<int> received) =>
        Array.ConvertAll(Swap(sent.ToArray()), numbers => numbers[rank]).CopyTo(received);

    public void Exchange(ReadOnlySpan<byte> outgoing, ReadOnlySpan<Message> sent, Span<byte> incoming, ReadOnlySpan<Message> received)
    {
        (byte[] Bytes, Message[] Messages)[] all = Swap((outgoing.ToArray(), sent.ToArray()));
        Assert.Equal(all.Sum(other => other.Messages.Count(message => message.Rank == rank)), received.Length);
        foreach ((int source, int start, int length) in received)
        {
            Message message = all[source].Messages.Single(message => message.Rank == rank);
            Assert.Equal(length, message.Length);
            all[source].Bytes.AsSpan(message.Start, length).CopyTo(incoming[start..]);
        }
    }

    public ISharedSolver CreateSolver(SharedMethod method) => throw new NotSupportedException($"{method} needs PETSc.");

    public void Dispose()
    {
    }

    private T[] Swap<T>(T own)
        where T : notnull
    {
        posts[rank] = own;
        Meet();
        T[] all = [.. posts.Cast<T>()];
        Meet();
        return all;
    }

    private void Meet() => Assert.True(barrier.SignalAndWait(TimeSpan.FromMinutes(2)), "Another rank has taken another branch.");
}
