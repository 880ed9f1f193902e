using Metriplex.Cli.Output;
using Metriplex.Cli.Tests.Support;
using Metriplex.IO;

namespace Metriplex.Cli.Tests;

/// <summary>Runs whose files the system refuses to change: another program has them open on Windows, or the disk is full.</summary>
public sealed class HeldFileTests : Workspace
{
    private const int SharingViolation = unchecked((int)0x80070020);
    private static readonly string[] Longer = ["time.end=0.2", "time.steps=20", "output.frames=4"];

    [Fact]
    public void ABriefHoldIsWaitedOutInSilence()
    {
        var attempts = 0;
        Hold(_ => ++attempts % 3 != 0);

        Assert.Empty(Succeed(RunRod("result", Longer)).Error);
        AssertComplete();
    }

    [Theory]
    [InlineData("solution.pvd")]
    [InlineData("checkpoint.mpxc")]
    [InlineData("summary.json")]
    public void ARunGoesOnPastAHeldFileAndCatchesUp(string name)
    {
        Hold(file => file == name && File.Exists("result/solution_0000.vtu") && !File.Exists("result/solution_0004.vtu"));

        var result = Succeed(RunRod("result", Longer));

        Assert.Contains(name, Assert.Single(result.Error.TrimEnd().Split('\n')), StringComparison.Ordinal);
        AssertComplete();
    }

    [Theory]
    [InlineData("solution.pvd")]
    [InlineData("checkpoint.mpxc")]
    [InlineData("summary.json")]
    public void AFileHeldToTheEndIsNamedAndResumingMendsIt(string name)
    {
        Hold(file => file == name && File.Exists("result/solution_0002.vtu"));

        var result = Invoke(RunRod("result", Longer));

        Assert.Equal(1, result.Status);
        Assert.Contains($"{name}' cannot be changed: another program holds it open", result.Error, StringComparison.Ordinal);
        Assert.Equal(21, Series("result").Count);
        Hold(_ => false);
        Succeed(RunRod("result", [.. Longer, "--resume"]));
        AssertComplete();
    }

    [Fact]
    public void AWaitingWriteIsCaughtUpWithItsLatestContent()
    {
        var backlog = new Backlog(retryPeriod: TimeSpan.Zero);
        File.WriteAllBytes("file", [0]);
        HeldFile.BeforeAttempt.Value = path =>
        {
            if (path == "file")
            {
                throw new UnauthorizedAccessException("Access to the path is denied.");
            }
        };
        backlog.Write("file", () => AtomicFile.Write("file", file => file.WriteByte(1)));
        backlog.Write("file", () => AtomicFile.Write("file", file => file.WriteByte(2)));
        Assert.Equal([0], File.ReadAllBytes("file"));

        Hold(_ => false);
        backlog.CatchUp();

        Assert.Equal([2], File.ReadAllBytes("file"));
    }

    [Fact]
    public void TheSummaryReportsAFullDisk()
    {
        long? capacity = null;
        HeldFile.BeforeAttempt.Value = path =>
        {
            // The disk fills up with the third frame. From then on, a new file fits only where another has made room.
            capacity ??= File.Exists("result/solution_0002.vtu") ? UsedBytes() : null;
            if (File.Exists(path + AtomicFile.TemporarySuffix) && UsedBytes() > capacity)
            {
                throw new IOException("No space left on device");
            }
        };

        Assert.Equal(1, Invoke(RunRod("result", Longer)).Status);

        Assert.Equal("failed", Summary("result").GetProperty("status").GetString());
        Assert.Contains("No space left", Summary("result").GetProperty("message").GetString(), StringComparison.Ordinal);
    }

    private static long UsedBytes() => new DirectoryInfo("result").EnumerateFiles().Sum(file => file.Length);

    private static void Hold(Func<string, bool> isHeld) => HeldFile.BeforeAttempt.Value = path =>
    {
        if (isHeld(Path.GetFileName(path)))
        {
            throw new IOException("The process cannot access the file.", SharingViolation);
        }
    };

    private static void AssertComplete()
    {
        Assert.Equal("completed", Summary("result").GetProperty("status").GetString());
        Assert.Equal([0, 0.05, 0.1, 0.15, 0.2], FrameTimes("result").Select(time => Math.Round(time, 12)));
        Assert.Equal(5, Directory.GetFiles("result", "*.vtu").Count(VtuFile.IsWhole));
        Assert.Equal(21, Series("result").Count);
        using var saved = new CheckpointReader("result/checkpoint.mpxc", Ranks.Alone, HistoryNotes.IsLong);
        Assert.Equal(20, saved.Header.StepCount);
        Assert.Empty(Directory.GetFiles("result", "*.tmp"));
    }
}
