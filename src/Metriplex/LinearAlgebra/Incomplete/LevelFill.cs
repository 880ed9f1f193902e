using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Metriplex.LinearAlgebra.Orderings;

namespace Metriplex.LinearAlgebra.Incomplete;

/// <summary>The symbolic phase of ILU(k).</summary>
internal static class LevelFill
{
    /// <summary>Adds to a graph the fill up to a level that eliminating its nodes in the given order creates.</summary>
    /// <remarks>
    /// Two nodes are coupled at level k if a path of k + 1 edges joins them through nodes that come before both
    /// (Hysom and Pothen's incomplete fill path theorem).
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SparsityPattern Extend(SparsityPattern graph, int[] order, int fillLevel)
    {
        if (fillLevel == 0)
        {
            return graph;
        }

        var position = Permutation.Invert(order);
        var reachedFrom = new int[graph.Count];
        Array.Fill(reachedFrom, -1);
        var queue = new int[graph.Count];
        var later = new List<int>(graph.Columns.Length + graph.Columns.Length / 4);
        var ends = new int[graph.Count];
        for (var node = 0; node < graph.Count; node++)
        {
            reachedFrom[node] = queue[0] = node;
            var (head, count) = (0, 1);
            for (var level = 0; level <= fillLevel; level++)
            {
                for (var end = count; head < end; head++)
                {
                    foreach (var other in graph.Row(queue[head]))
                    {
                        if (reachedFrom[other] == node)
                        {
                            continue;
                        }

                        reachedFrom[other] = node;
                        if (position[other] < position[node])
                        {
                            queue[count++] = other;
                        }
                        else
                        {
                            later.Add(other);
                        }
                    }
                }
            }

            ends[node] = later.Count;
        }

        return Mirror(CollectionsMarshal.AsSpan(later), ends);
    }

    /// <summary>The symmetric pattern of some lists of neighbours, one for each node, that name each pair once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static SparsityPattern Mirror(ReadOnlySpan<int> neighbours, int[] ends)
    {
        var rowStart = new int[ends.Length + 1];
        foreach (var other in neighbours)
        {
            rowStart[other]++;
        }

        for (int node = 0, total = 0; node < ends.Length; node++)
        {
            total = checked(total + rowStart[node] + 1 + ends[node] - (node > 0 ? ends[node - 1] : 0));
            rowStart[node] = rowStart[^1] = total;
        }

        var columns = GC.AllocateUninitializedArray<int>(rowStart[^1]);
        for (int node = 0, next = 0; node < ends.Length; node++)
        {
            for (columns[--rowStart[node]] = node; next < ends[node]; next++)
            {
                columns[--rowStart[node]] = neighbours[next];
                columns[--rowStart[neighbours[next]]] = node;
            }
        }

        for (var node = 0; node < ends.Length; node++)
        {
            columns.AsSpan(rowStart[node]..rowStart[node + 1]).Sort();
        }

        return new SparsityPattern(rowStart, columns);
    }
}
