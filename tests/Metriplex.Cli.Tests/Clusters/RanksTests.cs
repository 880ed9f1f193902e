namespace Metriplex.Cli.Tests.Clusters;

/// <summary>What ranks do together, and how they part when one of them fails.</summary>
public sealed class RanksTests
{
    [Fact]
    public void AllGetTheSameReductions() => Assert.All(
        ThreadRanks.Run(3, ranks => (ranks.Sum(ranks.Rank + 1), ranks.Min(5 - ranks.Rank), ranks.Max(ranks.Rank == 1 ? double.NaN : 7))),
        found => Assert.Equal((6, 3, double.NaN), found));

    [Fact]
    public void ManySumsTakeSeveralReductions() => Assert.All(
        ThreadRanks.Run(2, ranks =>
        {
            double[] shares = [.. Enumerable.Range(0, 100).Select(index => (double)index + ranks.Rank)];
            ranks.Sum(shares);
            return shares;
        }),
        sums => Assert.Equal(Enumerable.Range(0, 100).Select(index => (2.0 * index) + 1), sums));

    [Fact]
    public void ListsReachTheirRanks()
    {
        int[][][] received = ThreadRanks.Run(
            3, ranks => ranks.Route([.. Enumerable.Range(0, 3).Select(other => Enumerable.Repeat(ranks.Rank, other).ToArray())]));

        Assert.Equal([[], [], []], received[0]);
        Assert.Equal([[0, 0], [1, 1], [2, 2]], received[2]);
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(2, false)]
    [InlineData(1, true)]
    public void AFaultOnOneRankIsThrownOnAllAndTheyGoOn(int failing, bool othersAreDeeper) => Assert.All(
        ThreadRanks.Run(3, ranks =>
        {
            IOException fault = Assert.Throws<IOException>(() => ranks.Together(() =>
            {
                if (ranks.Rank == failing)
                {
                    throw new IOException("The disk is full.");
                }

                _ = othersAreDeeper ? ranks.Together(() => ranks.Concatenate<int>([1]).Length) : ranks.Sum(1);
            }));
            return (fault.Message, ranks.Sum(1));
        }),
        found => Assert.Equal(("The disk is full.", 3), found));

    [Fact]
    public void RanksThatMakeDifferentCallsAreToldSo() => Assert.All(
        ThreadRanks.Run(2, ranks => Assert.Throws<InvalidOperationException>(() => ranks.Rank == 0 ? ranks.Sum(1) : ranks.Max(1))),
        fault => Assert.Contains("parted ways", fault.Message, StringComparison.Ordinal));

    [Fact]
    public void ARankThatEndsEarlyLeavesNoneWaiting() => Assert.Contains(
        "has ended",
        ThreadRanks.Run(2, ranks => ranks.Rank == 0 ? "" : Assert.Throws<InvalidOperationException>(() => ranks.Sum(1)).Message)[1],
        StringComparison.Ordinal);
}
