namespace Metriplex.LinearAlgebra.Orderings;

/// <summary>A breadth-first numbering from a far end of each piece. It has a narrow band, and folds a ring flat.</summary>
internal sealed class CuthillMcKee
{
    private CuthillMcKee(SparsityPattern graph)
    {
        Order = new int[graph.Count];
        var visits = new byte[graph.Count];
        var degrees = new int[graph.Count];
        var numbered = 0;
        for (var seed = 0; seed < graph.Count; seed++)
        {
            if (visits[seed] == 0)
            {
                var piece = Order.AsSpan(numbered);
                var size = Search(graph, seed, piece, degrees, visits);
                numbered += Search(graph, piece[size - 1], piece, degrees, visits);
            }
        }

        Position = Permutation.Invert(Order);
    }

    /// <summary>The node at each position.</summary>
    public int[] Order { get; }

    /// <summary>The position of each node.</summary>
    public int[] Position { get; }

    /// <summary>The most nodes at one distance from the start. So many cut the graph in two.</summary>
    public int WidestLevel { get; private set; }

    public static CuthillMcKee Of(SparsityPattern graph) => graph.Shared(() => new CuthillMcKee(graph));

    private int Search(SparsityPattern graph, int start, Span<int> queue, int[] degrees, byte[] visits)
    {
        var visit = ++visits[start];
        queue[0] = start;
        var count = 1;
        for (int head = 0, levelEnd = 1; head < count; head++)
        {
            if (head == levelEnd)
            {
                (WidestLevel, levelEnd) = (Math.Max(WidestLevel, count - head), count);
            }

            var first = count;
            foreach (var node in graph.Row(queue[head]))
            {
                if (visits[node] == visit)
                {
                    continue;
                }

                visits[node] = visit;
                degrees[node] = graph.Row(node).Length;
                var slot = count++;
                for (; slot > first && degrees[queue[slot - 1]] > degrees[node]; slot--)
                {
                    queue[slot] = queue[slot - 1];
                }

                queue[slot] = node;
            }
        }

        return count;
    }
}
