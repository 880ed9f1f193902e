using System.Runtime.InteropServices;

namespace Metriplex.Processes;

/// <summary>The places in a vector of what goes to another rank, and of the ghosts that come from it.</summary>
internal sealed record Neighbour(int Rank, int[] Sent, int[] Received);

/// <summary>Copies values between the ranks that own them and those that hold them as ghosts.</summary>
internal sealed class Halo
{
    private readonly Ranks ranks;
    private readonly Neighbour[] neighbours;
    private readonly Side owned;
    private readonly Side ghosts;

    public Halo(Ranks ranks, IEnumerable<Neighbour> neighbours)
    {
        (this.ranks, this.neighbours) = (ranks, [.. neighbours]);
        (owned, ghosts) = (Side.Of(this.neighbours, other => other.Sent), Side.Of(this.neighbours, other => other.Received));
    }

    /// <summary>That of several vectors that start at some offsets. It sends one message to each neighbour for them all.</summary>
    public static Halo Concatenate(Ranks ranks, IEnumerable<(Halo Halo, int Offset)> parts) => new(
        ranks,
        from part in parts
        from other in part.Halo.neighbours
        group (Sent: other.Sent.Select(dof => part.Offset + dof), Received: other.Received.Select(dof => part.Offset + dof))
            by other.Rank into lists
        select new Neighbour(lists.Key, [.. lists.SelectMany(list => list.Sent)], [.. lists.SelectMany(list => list.Received)]));

    /// <summary>Gives each ghost the value of its owner.</summary>
    public void Update(Span<double> values)
    {
        Send(values, owned, ghosts);
        for (int index = 0; index < ghosts.Places.Length; index++)
        {
            values[ghosts.Places[index]] = ghosts.Buffer[index];
        }
    }

    /// <summary>Adds each ghost's value to that of its owner.</summary>
    public void AddToOwners(Span<double> values)
    {
        Send(values, ghosts, owned);
        for (int index = 0; index < owned.Places.Length; index++)
        {
            values[owned.Places[index]] += owned.Buffer[index];
        }
    }

    private void Send(Span<double> values, Side from, Side to)
    {
        for (int index = 0; index < from.Places.Length; index++)
        {
            from.Buffer[index] = values[from.Places[index]];
        }

        ranks.Exchange(MemoryMarshal.AsBytes(from.Buffer.AsSpan()), from.Messages, MemoryMarshal.AsBytes(to.Buffer.AsSpan()), to.Messages);
    }

    private sealed record Side(int[] Places, double[] Buffer, Message[] Messages)
    {
        public static Side Of(Neighbour[] neighbours, Func<Neighbour, int[]> placesOf)
        {
            (List<int> places, List<Message> messages) = ([], []);
            foreach (Neighbour other in neighbours.Where(other => placesOf(other).Length > 0))
            {
                messages.Add(new Message(other.Rank, sizeof(double) * places.Count, sizeof(double) * placesOf(other).Length));
                places.AddRange(placesOf(other));
            }

            return new Side([.. places], new double[places.Count], [.. messages]);
        }
    }
}
