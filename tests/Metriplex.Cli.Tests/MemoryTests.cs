using Metriplex.Cli.Tests.Support;

namespace Metriplex.Cli.Tests;

public sealed class MemoryTests : Workspace
{
    private static readonly (string, string) QuarterGigabyte = ("DOTNET_GCHeapHardLimit", "0x10000000");

    private static readonly string[] Wave = ["model=Wave.mpx", "initial.v=0", "time.steps=1", "time.end=1e-6", "output.frames=0"];

    public MemoryTests() => File.WriteAllText("Wave.mpx", """
        model Wave
        dimension 1
        field u, v
        let H = integral (v ** 4 + (dx u) ** 2)
        let S = integral (-v ** 2 / 2)
        let J (a, b) = (b, -a)
        let G (a, b) = (0, b)
        """);

    [Theory]
    [InlineData("run", "mesh.cells=40000")]
    [InlineData("converge", "mesh.cells=5000")]
    public void AnOrderThatWouldNotFitIsRefusedBeforeAnyStep(string command, string cells)
    {
        var result = Finish(Start([command, "rod.toml", .. Sets([.. Wave, cells, "time.order=6"])], QuarterGigabyte));

        Assert.Equal(2, result.Status);
        Assert.Contains("12 unknowns at each of 40,001 nodes. That needs more than 0.323 GB", result.Error, StringComparison.Ordinal);
        Assert.False(Directory.Exists("out"));
    }

    [Fact]
    public void StepsThatAdaptNeedRoomForOneSolverOnly()
    {
        // Two would need 0.275 GB for their matrices alone.
        string[] settings = [.. Wave, "mesh.cells=17000", "time.order=6", "time.tolerance=1e-3"];

        Assert.Equal(0, Finish(Start(RunRod("one", settings), QuarterGigabyte)).Status);
    }

    [Fact]
    public void TheSameMeshRunsAtALowerOrder() =>
        Assert.Equal(0, Finish(Start(RunRod("small", [.. Wave, "mesh.cells=40000"]), QuarterGigabyte)).Status);
}
