using Metriplex.LinearAlgebra;

namespace Metriplex.Solvers;

/// <summary>Anderson acceleration: mixes the last iterates so that the mixture of their corrections is least.</summary>
internal sealed class Anderson
{
    private readonly int depth;
    private readonly DofVector[] iterates;
    private readonly BlockVector[] corrections;
    private readonly DofVector[] mixed;
    private readonly double[] gram;
    private readonly double[] factor;
    private readonly double[] weights;
    private int count;

    /// <param name="iterate">The layout of an iterate.</param>
    /// <param name="measured">A vector with the blocks of a correction, whose inner product judges the mixtures.</param>
    /// <param name="depth">The number of earlier iterates to mix.</param>
    public Anderson(DofLayout iterate, BlockVector measured, int depth)
    {
        // One slot holds the latest vectors, and the others the differences between earlier ones.
        this.depth = depth;
        iterates = DofVector.Workspace(iterate, depth + 1);
        corrections = [.. DofVector.Workspace(measured.Layout, depth + 1).Select(vector => new BlockVector(vector, measured.BlockLayouts))];
        mixed = new DofVector[depth];
        gram = new double[(depth + 1) * (depth + 1)];
        factor = new double[depth * depth];
        weights = new double[depth];
    }

    /// <summary>Where the caller puts the latest correction, suitably scaled, before it calls <see cref="Mix"/>.</summary>
    public BlockVector NextCorrection => corrections[Slot(0)];

    public void Reset() => count = 0;

    /// <summary>Replaces the corrected iterate by the best mixture.</summary>
    public void Mix(DofVector iterate)
    {
        int used = Math.Min(count, depth), latest = Slot(0), last = Slot(1);
        if (used == 0)
        {
            iterates[latest].CopyFrom(iterate);
        }
        else
        {
            Vectors.CopyAndDifference(iterate.Span, iterates[last].Span, iterates[latest].Span, iterates[last].Span);
            corrections[last].Set(1, corrections[latest], -1, corrections[last]);
            Span<double> products = stackalloc double[2 * used];
            for (int age = 1; age <= used; age++)
            {
                (products[age - 1], products[used + age - 1]) = corrections[Slot(age)].ShareOfDots(corrections[last], corrections[latest]);
            }

            iterate.Layout.Ranks.Sum(products);
            products[used..].CopyTo(weights);
            for (int age = 1; age <= used; age++)
            {
                gram[(Slot(age) * (depth + 1)) + last] = gram[(last * (depth + 1)) + Slot(age)] = products[age - 1];
            }

            used = SolveNormalEquations(used);
            for (int age = 1; age <= used; age++)
            {
                (weights[age - 1], mixed[age - 1]) = (-weights[age - 1], iterates[Slot(age)]);
            }

            iterate.Add(weights.AsSpan(0, used), mixed);
        }

        count++;
    }

    private int Slot(int age) => (count + depth + 1 - age) % (depth + 1);

    // Cholesky from the newest difference on, stopping at the first that adds nothing new.
    private int SolveNormalEquations(int used)
    {
        for (int i = 0; i < used; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double entry = gram[(Slot(i + 1) * (depth + 1)) + Slot(j + 1)];
                double rest = entry - Vectors.Dot(factor.AsSpan(i * depth, j), factor.AsSpan(j * depth, j));
                if (j == i && !(rest > SolverConstants.DependentIterate * entry))
                {
                    used = i;
                }

                factor[(i * depth) + j] = j == i ? Math.Sqrt(rest) : rest / factor[(j * depth) + j];
            }

            weights[i] = (weights[i] - Vectors.Dot(factor.AsSpan(i * depth, i), weights)) / factor[(i * depth) + i];
        }

        for (int i = used - 1; i >= 0; i--)
        {
            weights[i] /= factor[(i * depth) + i];
            Vectors.Add(-weights[i], factor.AsSpan(i * depth, i), weights.AsSpan(0, i));
        }

        return used;
    }
}
