using Metriplex.LinearAlgebra;
using static Metriplex.Solvers.SolverConstants;

namespace Metriplex.Solvers;

/// <summary>The linear recurrence xₙ = Σ wₖ xₙ₋ₖ that best fits the latest of a sequence of short vectors.</summary>
/// <param name="length">The length of the vectors.</param>
/// <param name="mostOrder">The most terms.</param>
internal sealed class Recurrence(int length, int mostOrder)
{
    private readonly double[][] columns = [.. Enumerable.Range(0, mostOrder + 1).Select(_ => new double[length])];
    private readonly double[] triangle = new double[mostOrder * mostOrder];
    private readonly double[] weights = new double[mostOrder];
    private readonly double[] misfits = new double[mostOrder];
    private int order;

    /// <summary>From that of the latest vector back.</summary>
    public ReadOnlySpan<double> Weights => weights.AsSpan(0, order);

    /// <summary>Room for a vector of the sequence, the latest first. A fit uses them up.</summary>
    public Span<double> Column(int age) => columns[age];

    /// <summary>
    /// Fits the latest vector by so many before it, by modified Gram–Schmidt: normal equations would not survive such dependent columns.
    /// </summary>
    public void Fit(int earlier)
    {
        double[] target = columns[0];
        double floor = Math.Max(DependentSample * DependentSample * Vectors.Dot(target, target), Underflow);
        for (order = 0; order < earlier && Vectors.Dot(columns[order + 1], columns[order + 1]) is var square && square > floor; order++)
        {
            weights[order] = Remove(columns[order + 1], square, target);
            misfits[order] = Vectors.Dot(target, target);
            for (int later = order + 1; later < earlier; later++)
            {
                triangle[(later * mostOrder) + order] = Remove(columns[order + 1], square, columns[later + 1]);
            }
        }

        for (int full = order; order > 1 && misfits[order - 2] < WorthwhileGain * misfits[full - 1];)
        {
            order--;
        }

        for (int i = order - 1; i > 0; i--)
        {
            Vectors.Add(-weights[i], triangle.AsSpan(i * mostOrder, i), weights.AsSpan(0, i));
        }

        // With nothing to fit, the sequence is taken to stay as it is.
        (order, weights[0]) = order == 0 ? (1, 1) : (order, weights[0]);
    }

    private static double Remove(double[] column, double square, double[] from)
    {
        double coefficient = Vectors.Dot(column, from) / square;
        Vectors.Add(-coefficient, column, from);
        return coefficient;
    }
}
