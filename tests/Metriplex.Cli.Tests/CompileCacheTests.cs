using Metriplex.Cli.Tests.Support;

namespace Metriplex.Cli.Tests;

public sealed class CompileCacheTests : Workspace
{
    public CompileCacheTests() => UseCache("cache");

    [Fact]
    public void OnlyAnotherModelDegreeOrDimensionCompilesAgain()
    {
        Solve();
        var written = File.GetLastWriteTimeUtc(Assert.Single(Entries()));

        Solve("parameters.kappa=3", "mesh.cells=8", "time.scheme=gauss");
        Assert.Equal(written, File.GetLastWriteTimeUtc(Assert.Single(Entries())));

        Solve("mesh.degree=2");
        Solve("mesh.shape=sphere", "mesh.subdivisions=1");
        File.WriteAllText("Heat.mpx", Heat.Replace("integral u", "integral (2 * u)", StringComparison.Ordinal));
        Assert.Equal(2, Solve("initial.u=1")["heat"][0], 1e-14);
        Assert.Equal(4, Entries().Length);
    }

    [Fact]
    public void ACachedModelRepeatsItsWarningsUnderItsOwnPath()
    {
        File.WriteAllText("Heat.mpx", Heat + "\nlet spare = 1\n");
        File.Copy("Heat.mpx", "Copy.mpx");

        var first = Succeed(RunRod("first")).Error;
        var second = Succeed(RunRod("second", "model=Copy.mpx")).Error;

        Assert.Single(Entries());
        Assert.StartsWith("Heat.mpx(9,5): warning MPX", first, StringComparison.Ordinal);
        Assert.Equal(first.Replace("Heat.mpx", "Copy.mpx", StringComparison.Ordinal), second);
    }

    [Fact]
    public void ADamagedEntryIsReplaced()
    {
        var clean = Solve();
        var bytes = File.ReadAllBytes(Entries()[0]);
        byte[] flipped = [.. bytes];
        flipped[bytes.Length / 2] ^= 1;
        foreach (var damaged in (byte[][])[[], bytes[..100], flipped])
        {
            File.WriteAllBytes(Entries()[0], damaged);

            Assert.Equal(clean["S"], Solve()["S"]);
            Assert.NotEqual(damaged, File.ReadAllBytes(Entries()[0]));
        }
    }

    [Fact]
    public void ACacheThatCannotBeWrittenIsDoneWithout()
    {
        File.WriteAllText("cache", "A file is in the way.");

        Assert.Equal(11, Solve().Count);
    }

    [Fact]
    public void TwoRunsMayStartAtOnce()
    {
        var (first, second) = (Start(["run", "rod.toml"]), Start(["run", "rod.toml"]));

        Assert.Equal((0, 0), (Finish(first).Status, Finish(second).Status));
        Assert.Equal(Series("out/rod")["S"], Series("out/rod-2")["S"]);
        var entries = Entries();
        Assert.DoesNotContain(entries, entry => entry.EndsWith(".tmp", StringComparison.Ordinal));
        Solve();
        Assert.Equal(entries, Entries());
    }

    [Fact]
    public void OnlyARunThatEndsKeepsAProfileAndNoneChangesAResult()
    {
        // In this process the tool is portable code. As a process of its own, a release build is precompiled.
        var portable = Solve()["S"];

        Assert.Equal(2, Finish(Start(RunRod("refused", "time.steps=-1"))).Status);
        Assert.Single(Directory.GetFileSystemEntries("cache"));

        foreach (var folder in (string[])["recording", "following"])
        {
            Assert.Equal(0, Finish(Start(RunRod(folder))).Status);
            Assert.Equal(portable, Series(folder)["S"]);

            // The model, the profile of this case, and its copy for new cases.
            Assert.Equal(Environment.ProcessorCount > 1 ? 3 : 1, Directory.GetFileSystemEntries("cache").Length);
        }
    }

    [LinuxFact]
    public void ACachedRunDoesNotLoadTheCSharpCompiler()
    {
        Solve();

        var process = Start(RunRod("long", "time.steps=1e9"));
        WaitUntil(() => File.Exists("long/summary.json"));

        var loaded = File.ReadAllText($"/proc/{process.Id}/maps");
        Assert.Contains("Tomlyn.dll", loaded, StringComparison.Ordinal);
        Assert.DoesNotContain("Microsoft.CodeAnalysis", loaded, StringComparison.Ordinal);
    }

    private static string[] Entries() => Directory.GetFiles("cache", "*.mpxbin*");
}
