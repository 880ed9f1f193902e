using System.Runtime.CompilerServices;

namespace Metriplex.LinearAlgebra.Multigrid;

/// <summary>Joins strongly tied nodes into the nodes of a coarser level: smoothed aggregation, after Vaněk, Mandel and Brezina.</summary>
internal sealed class Aggregation
{
    private const int None = -1;

    // A tie is strong if it has this share of the strongest ones at its two ends.
    private const double StrongShare = 0.25;

    // The weight of the Jacobi step that rounds off the edges of an aggregate: 4/3 over the largest eigenvalue, which is at most 2.
    private const double Damping = 2.0 / 3;

    private readonly SparsityPattern pattern;
    private readonly double[] ties;
    private readonly double[] thresholds;
    private readonly int[] aggregateOf;

    /// <param name="laplacian">The ties, as <see cref="Couplings"/> gives them.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Aggregation(PointBlockMatrix laplacian)
    {
        (pattern, ties) = (laplacian.Pattern, laplacian.Values);
        (thresholds, aggregateOf) = (new double[pattern.Count], new int[pattern.Count]);
        Array.Fill(aggregateOf, None);
        for (int node = 0; node < pattern.Count; node++)
        {
            double strongest = 0;
            for (int entry = pattern.RowStart[node]; entry < pattern.RowStart[node + 1]; entry++)
            {
                strongest = pattern.Columns[entry] != node && -ties[entry] > strongest ? -ties[entry] : strongest;
            }

            thresholds[node] = Math.Sqrt(StrongShare * strongest);
        }

        PlantSeeds();
        JoinNeighbours();
    }

    /// <summary>The number of aggregates. A node with no strong tie is in none, since smoothing alone removes its error.</summary>
    public int Count { get; private set; }

    /// <summary>Each node takes a weighted mean of its own aggregate and those of its strong neighbours.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Transfer Interpolate()
    {
        int[] rowStart = new int[pattern.Count + 1], places = new int[Count];
        List<int> columns = new(2 * pattern.Count);
        List<float> weights = new(2 * pattern.Count);
        Array.Fill(places, None);
        for (int node = 0; node < pattern.Count; rowStart[++node] = columns.Count)
        {
            if (aggregateOf[node] == None)
            {
                continue;
            }

            double total = 0;
            for (int entry = pattern.RowStart[node]; entry < pattern.RowStart[node + 1]; entry++)
            {
                total += Strength(node, entry);
            }

            for (int entry = pattern.RowStart[node]; entry < pattern.RowStart[node + 1]; entry++)
            {
                int aggregate = aggregateOf[pattern.Columns[entry]];
                double weight = pattern.Columns[entry] != node ? Damping * Strength(node, entry) / total : total > 0 ? 1 - Damping : 1;
                if (weight > 0 && places[aggregate] < rowStart[node])
                {
                    places[aggregate] = columns.Count;
                    columns.Add(aggregate);
                    weights.Add((float)weight);
                }
                else if (weight > 0)
                {
                    weights[places[aggregate]] += (float)weight;
                }
            }
        }

        return new Transfer(rowStart, [.. columns], [.. weights], Count);
    }

    /// <summary>How far a node follows the aggregate of a neighbour: by their tie, unless that is weak for both.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Strength(int node, int entry) => pattern.Columns[entry] is var other && other != node && aggregateOf[other] != None
        && -ties[entry] > thresholds[node] * double.MinNative(thresholds[node], thresholds[other]) ? -ties[entry] : 0;

    /// <summary>Whether a tie is strong for both its ends, as none is that leads from one material into a far stiffer one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsStrong(int node, int entry) =>
        pattern.Columns[entry] is var other && other != node && -ties[entry] > thresholds[node] * thresholds[other];

    /// <summary>A node whose strong neighbours are all free starts an aggregate with them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PlantSeeds()
    {
        for (int node = 0; node < pattern.Count; node++)
        {
            (bool isFree, bool isTied) = (aggregateOf[node] == None, false);
            for (int entry = pattern.RowStart[node]; entry < pattern.RowStart[node + 1] && isFree; entry++)
            {
                bool isStrong = IsStrong(node, entry);
                (isFree, isTied) = (!isStrong || aggregateOf[pattern.Columns[entry]] == None, isTied || isStrong);
            }

            if (!isFree || !isTied)
            {
                continue;
            }

            for (int entry = pattern.RowStart[node]; entry < pattern.RowStart[node + 1]; entry++)
            {
                if (IsStrong(node, entry))
                {
                    aggregateOf[pattern.Columns[entry]] = Count;
                }
            }

            aggregateOf[node] = Count++;
        }
    }

    /// <summary>Each node that is left joins its strongest neighbour among those that the seeds took.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void JoinNeighbours()
    {
        int[] seeded = [.. aggregateOf];
        for (int node = 0; node < pattern.Count; node++)
        {
            double strongest = 0;
            for (int entry = pattern.RowStart[node]; entry < pattern.RowStart[node + 1] && seeded[node] == None; entry++)
            {
                if (seeded[pattern.Columns[entry]] != None && Strength(node, entry) > strongest)
                {
                    (aggregateOf[node], strongest) = (seeded[pattern.Columns[entry]], Strength(node, entry));
                }
            }
        }
    }
}
