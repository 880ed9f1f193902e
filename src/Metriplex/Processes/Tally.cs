using System.Runtime.CompilerServices;

namespace Metriplex.Processes;

/// <summary>What a rank brings to a reduction: some numbers, what it is doing, and whether it has failed.</summary>
/// <remarks>Every reduction has this one shape, so a rank that has failed can join whichever the others are in.</remarks>
internal struct Tally
{
    public const int Capacity = 29;
    public const long NoFault = long.MaxValue;

    /// <summary>The least and the greatest of the ranks' purposes. They differ if the ranks have parted ways.</summary>
    public int LeastPurpose;

    /// <inheritdoc cref="LeastPurpose"/>
    public int GreatestPurpose;

    /// <summary>The least of the ranks' faults, each a depth of nesting in its high half and a rank in its low one.</summary>
    public long Fault;

    /// <summary>So many of the first values are added up. Of the others the largest is taken, or NaN if any is.</summary>
    public long Sums;

    public Numbers Values;

    public void Merge(in Tally other)
    {
        (LeastPurpose, GreatestPurpose) = (Math.Min(LeastPurpose, other.LeastPurpose), Math.Max(GreatestPurpose, other.GreatestPurpose));
        Fault = Math.Min(Fault, other.Fault);
        for (int index = 0; index < Capacity; index++)
        {
            Values[index] = index < Sums ? Values[index] + other.Values[index] : Math.Max(Values[index], other.Values[index]);
        }
    }

    [InlineArray(Capacity)]
    public struct Numbers
    {
        private double first;
    }
}
