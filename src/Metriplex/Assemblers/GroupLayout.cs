using System.Numerics;
using System.Runtime.CompilerServices;
using Metriplex.LinearAlgebra.Dense;

namespace Metriplex.Assemblers;

/// <summary>Where a kernel expects the vectors of each group of a batch.</summary>
/// <remarks>One that takes eight cells at once has neighbouring groups interleaved. Any other has one group after another.</remarks>
internal sealed class GroupLayout
{
    private const int WideCells = 8;

    /// <param name="size">The vectors of one group.</param>
    /// <param name="groups">The most groups of a batch.</param>
    /// <param name="isWide">Whether the kernel takes eight cells at once.</param>
    public GroupLayout(int size, int groups, bool isWide)
    {
        (Size, Step, Offsets) = (size, isWide ? GroupsPerWideGroup : 1, new int[size * groups]);
        for (int group = 0; group < groups; group++)
        {
            for (int i = 0, start = ((group - (group % Step)) * size) + (group % Step); i < size; i++)
            {
                Offsets[(group * size) + i] = start + (i * Step);
            }
        }
    }

    public static int GroupsPerWideGroup
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => WideCells / Vector<double>.Count;
    }

    public int Size { get; }

    /// <summary>The distance between two vectors of one group.</summary>
    public int Step { get; }

    /// <summary>The place of each vector of each group.</summary>
    public int[] Offsets { get; }

    /// <summary>The least number of groups, from a given one on, that makes whole wide groups.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int RoundUp(int groups) => Simd.RoundUp(groups, GroupsPerWideGroup);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsWhole(int groups) => groups % GroupsPerWideGroup == 0;

    /// <summary>Lays out some groups that follow each other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Arrange(ReadOnlySpan<Vector<double>> source, Span<Vector<double>> target, int groups)
    {
        ReadOnlySpan<int> offsets = Offsets.AsSpan(0, groups * Size);
        source = source[..offsets.Length];
        for (int i = 0; i < offsets.Length; i++)
        {
            target[offsets[i]] = source[i];
        }

        Pad(target, groups);
    }

    /// <summary>Fills up the last wide group with copies of the last group, so that no result depends on an earlier batch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Pad(Span<Vector<double>> values, int groups)
    {
        if (Step > 1 && !IsWhole(groups))
        {
            RepeatLast(values, groups);
        }
    }

    private void RepeatLast(Span<Vector<double>> values, int groups)
    {
        for (int i = groups * Size; i < RoundUp(groups) * Size; i++)
        {
            values[Offsets[i]] = values[Offsets[i - Size]];
        }
    }
}
