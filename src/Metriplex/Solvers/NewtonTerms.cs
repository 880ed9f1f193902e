using Metriplex.LinearAlgebra;

namespace Metriplex.Solvers;

/// <summary>The terms of Newton's polynomial that continues a sequence over uneven intervals, as weights of its earlier changes.</summary>
/// <remarks>Over even intervals the terms are the latest change and its backward differences.</remarks>
/// <param name="mostOrder">The most terms.</param>
internal sealed class NewtonTerms(int mostOrder)
{
    private readonly double[] weights = new double[mostOrder * mostOrder];

    /// <summary>The weights in a term, from that of the latest change back. The first term is number 0.</summary>
    public ReadOnlySpan<double> this[int term] => weights.AsSpan(term * mostOrder, term + 1);

    /// <param name="intervals">The interval to come; then those of the changes from the latest back, one for each term.</param>
    public void Set(ReadOnlySpan<double> intervals)
    {
        // How long before the end of the coming interval each value lies, in units of that interval.
        Span<double> ages = stackalloc double[intervals.Length];
        for (int value = 0; value < ages.Length; value++)
        {
            ages[value] = value == 0 ? 1 : ages[value - 1] + (intervals[value] / intervals[0]);
        }

        double product = 1;
        for (int term = 0; term < ages.Length - 1; term++)
        {
            product *= ages[term];
            double sum = 0;
            for (int value = 0; value <= term; value++)
            {
                double gaps = 1;
                for (int other = 0; other <= term + 1; other++)
                {
                    gaps *= other == value ? 1 : ages[other] - ages[value];
                }

                // A change is part of each value after it.
                weights[(term * mostOrder) + value] = sum += product / gaps;
            }
        }
    }

    /// <summary>Writes the weights of the changes in a weighted sum of the terms.</summary>
    public void Expand(ReadOnlySpan<double> ofTerms, Span<double> ofChanges)
    {
        ofChanges.Clear();
        for (int term = 0; term < ofTerms.Length; term++)
        {
            Vectors.Add(ofTerms[term], this[term], ofChanges[..(term + 1)]);
        }
    }
}
