using Metriplex.LinearAlgebra;
using Metriplex.Problems;

namespace Metriplex.Integrators;

/// <summary>A few states that a run has passed through, the latest first, and the polynomials in time through them.</summary>
internal sealed class Trail(int capacity)
{
    private readonly State[] states = new State[capacity];
    private readonly DofVector[] values = new DofVector[capacity];

    public int Count { get; private set; }

    public State this[int age] => states[age];

    /// <summary>The length of the step that ended in a state.</summary>
    public double Spacing(int age) => states[age].Time - states[age + 1].Time;

    /// <summary>Takes the states, as many as fit, without copying them.</summary>
    public void Set(State latest, State before, params ReadOnlySpan<State> earlier)
    {
        (states[0], states[1], Count) = (latest, before, Math.Min(capacity, 2 + earlier.Length));
        earlier[..(Count - 2)].CopyTo(states.AsSpan(2));
    }

    /// <summary>Writes hᵏ times the k-th derivative of a field, for the latest step h. With equal steps: its k-th difference.</summary>
    public void WriteDifference(int field, int order, DofVector target)
    {
        Span<double> weights = stackalloc double[order + 1];
        for (int i = 0; i <= order; i++)
        {
            weights[i] = 1;
            for (int j = 0, factor = 1; j <= order; j++)
            {
                weights[i] *= j == i ? 1 : factor++ * Spacing(0) / (states[i].Time - states[j].Time);
            }
        }

        Combine(field, weights, target);
    }

    /// <summary>Adds a multiple of the weight of each of the latest states in the value of their polynomial at a time.</summary>
    public void AddWeightsAt(double time, double multiple, Span<double> weights)
    {
        for (int i = 0; i < weights.Length; i++)
        {
            double weight = multiple;
            for (int j = 0; j < weights.Length; j++)
            {
                weight *= j == i ? 1 : (time - states[j].Time) / (states[i].Time - states[j].Time);
            }

            weights[i] += weight;
        }
    }

    /// <summary>Writes a weighted sum of a field's latest values.</summary>
    public void Combine(int field, ReadOnlySpan<double> weights, DofVector target)
    {
        for (int age = 0; age < weights.Length; age++)
        {
            values[age] = states[age].Fields[field];
        }

        target.Set(start: null, weights, values);
    }
}
