using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Metriplex.Processes;

namespace Metriplex;

/// <summary>The processes that share a simulation. <c>PetscRanks.Join()</c>, in the package Metriplex.Petsc, gives them.</summary>
/// <remarks>All of them must make the same calls on such a simulation, in the same order, from the thread that joined.</remarks>
public sealed partial class Ranks : IDisposable
{
    private readonly ICommunicator? communicator;

    internal Ranks(ICommunicator? communicator) =>
        (this.communicator, Rank, Count) = (communicator, communicator?.Rank ?? 0, communicator?.Size ?? 1);

    /// <summary>The number of this process, from 0.</summary>
    public int Rank { get; }

    /// <summary>The number of processes.</summary>
    public int Count { get; }

    /// <summary>A process by itself, for which each reduction is the identity.</summary>
    internal static Ranks Alone { get; } = new(null);

    internal bool AreSeveral => Count > 1;

    /// <summary>Whether this is the one that prints, and that writes the files of the whole run.</summary>
    internal bool IsRoot => Rank == 0;

    /// <summary>Every rank gets the same bits, and so takes the same branch.</summary>
    internal double Sum(double share) => AreSeveral ? Reduced(share, sums: 1) : share;

    /// <summary>The largest share, or NaN if any is.</summary>
    internal double Max(double share) => AreSeveral ? Reduced(share, sums: 0) : share;

    internal double Min(double share) => -Max(-share);

    /// <summary>Replaces several shares by their sums.</summary>
    internal void Sum(Span<double> shares) => Reduce(shares, sums: shares.Length);

    internal void Max(Span<double> shares) => Reduce(shares, sums: 0);

    internal bool Any(bool holdsHere) => Max(holdsHere ? 1 : 0) > 0;

    internal bool All(bool holdsHere) => !Any(!holdsHere);

    /// <summary>Whether each of several things holds on any rank.</summary>
    internal bool[] Any(bool[] holdHere)
    {
        double[] flags = Array.ConvertAll(holdHere, holds => holds ? 1.0 : 0);
        Max(flags);
        return Array.ConvertAll(flags, flag => flag > 0);
    }

    /// <summary>The first rank on which something holds, or <see cref="Count"/> if there is none.</summary>
    internal int FirstWith(bool holdsHere) => (int)Min(holdsHere ? Rank : Count);

    /// <summary>Whether this is the one rank with the least key, or of several such the first.</summary>
    internal bool HasLeast(double key) => FirstWith(key.Equals(Min(key))) == Rank;

    /// <summary>The values of all ranks, one after another.</summary>
    internal T[] Concatenate<T>(ReadOnlySpan<T> own)
        where T : unmanaged
    {
        if (!AreSeveral)
        {
            return own.ToArray();
        }

        Agree(Purpose.Gather);
        return MemoryMarshal.Cast<byte, T>(Gather(MemoryMarshal.AsBytes(own))).ToArray();
    }

    /// <summary>The same, where all know how many values each has.</summary>
    internal void Concatenate<T>(ReadOnlySpan<T> own, int[] counts, Span<T> all)
        where T : unmanaged
    {
        Agree(Purpose.Gather);
        int[] lengths = Array.ConvertAll(counts, count => checked(count * Unsafe.SizeOf<T>()));
        communicator!.AllGather(MemoryMarshal.AsBytes(own), lengths, MemoryMarshal.AsBytes(all));
    }

    /// <summary>The values of one rank, which alone says that it is the source.</summary>
    internal T[] From<T>(bool isSource, ReadOnlySpan<T> values)
        where T : unmanaged => Concatenate(isSource ? values : []);

    /// <summary>The text of the first rank that has one.</summary>
    internal string? First(string? text) =>
        FirstWith(text is not null) is var first && first < Count ? new string(From(first == Rank, text.AsSpan())) : null;

    /// <summary>The names that any rank has, each once, in the order of the ranks.</summary>
    internal string[] Union(IEnumerable<string> names) => !AreSeveral
        ? [.. names.Distinct()]
        : [.. Encoding.UTF8.GetString(
            Concatenate<byte>(Encoding.UTF8.GetBytes(string.Concat(names.Distinct().Select(name => name + '\0')))))
            .Split('\0')[..^1].Distinct()];

    /// <summary>Sends a list to each rank, and gives the list that each has sent to this one.</summary>
    internal T[][] Route<T>(IReadOnlyList<T[]> toEach)
        where T : unmanaged
    {
        if (!AreSeveral)
        {
            return [.. toEach];
        }

        static Message[] Layout(int[] lengths)
        {
            int end = 0;
            return [.. lengths.Select((length, rank) => new Message(rank, (end = checked(end + length)) - length, length))];
        }

        int[] sent = [.. toEach.Select(list => MemoryMarshal.AsBytes(list.AsSpan()).Length)], received = new int[Count];
        (Message[] outbox, byte[] outgoing) = (Layout(sent), new byte[sent.Sum()]);
        Array.ForEach(outbox, message => MemoryMarshal.AsBytes(toEach[message.Rank].AsSpan()).CopyTo(outgoing.AsSpan(message.Start)));
        Agree(Purpose.Route);
        communicator!.AllToAll(sent, received);
        (Message[] inbox, byte[] incoming) = (Layout(received), new byte[received.Sum()]);
        Exchange(
            outgoing, Array.FindAll(outbox, message => message.Length > 0), incoming, Array.FindAll(inbox, message => message.Length > 0));
        return Array.ConvertAll(inbox, message => MemoryMarshal.Cast<byte, T>(incoming.AsSpan(message.Start, message.Length)).ToArray());
    }

    /// <inheritdoc cref="ICommunicator.Exchange"/>
    internal void Exchange(ReadOnlySpan<byte> outgoing, ReadOnlySpan<Message> sent, Span<byte> incoming, ReadOnlySpan<Message> received)
    {
        Agree(Purpose.Exchange);
        communicator!.Exchange(outgoing, sent, incoming, received);
    }

    private byte[] Gather(ReadOnlySpan<byte> own)
    {
        int[] lengths = new int[Count];
        communicator!.AllGather(
            BitConverter.GetBytes(own.Length), [.. lengths.Select(_ => sizeof(int))], MemoryMarshal.AsBytes(lengths.AsSpan()));
        byte[] all = new byte[lengths.Sum()];
        communicator.AllGather(own, lengths, all);
        return all;
    }

    private double Reduced(double share, int sums)
    {
        Reduce(new Span<double>(ref share), sums);
        return share;
    }

    private void Reduce(Span<double> shares, int sums)
    {
        for (int first = 0; first < shares.Length && AreSeveral; first += Tally.Capacity)
        {
            Span<double> some = shares.Slice(first, Math.Min(Tally.Capacity, shares.Length - first));
            var tally = new Tally { Sums = sums > 0 ? some.Length : 0 };
            some.CopyTo(tally.Values);
            Meet(ref tally, (int)Purpose.Reduce + (2 * some.Length) + Math.Sign(sums));
            tally.Values[..some.Length].CopyTo(some);
        }
    }
}
