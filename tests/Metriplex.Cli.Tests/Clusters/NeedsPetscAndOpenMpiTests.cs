using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using Metriplex.Cli.Tests.Support;

namespace Metriplex.Cli.Tests.Clusters;

/// <summary>The tool under mpirun, on shared memory and loopback. The name is what a reader sees where these are skipped.</summary>
public sealed class NeedsPetscAndOpenMpiTests : ClusterWorkspace
{
    // Any option at all sends even a small system through PETSc.
    private static readonly (string, string) ThroughPetsc = ("PETSC_OPTIONS", "-options_left 0");

    private static readonly string[] LongRun = ["time.steps=1500", "time.end=0.3", "output.frames=30"];

    [MpiTheory]
    [InlineData("NavierStokes/torus", "multigrid", "mesh.cells=24 time.end=0.02 time.steps=3 solver.preconditioner=multigrid")]
    [InlineData("CahnHilliard/cahn-hilliard", "multigrid", "mesh.cells=32 time.end=1e-7 solver.preconditioner=multigrid")]
    [InlineData(
        "ShallowWater/shallow-water", "incomplete-lu", "mesh.cells=16 time.end=0.2 time.steps=3 solver.preconditioner=incomplete-lu")]
    [InlineData("HeatedCavity/heated-cavity", "shared-lu", "mesh.cells=4 time.end=3e-4")]
    [InlineData("KdV/kdv", "shared-lu", "mesh.cells=2 time.end=0.1 time.steps=2")]
    public void EachSolverGivesTheSerialResults(string name, string solver, string settings)
    {
        string[] Into(string folder) => ["run", Shipped(name), "--out", folder, .. Sets([.. settings.Split(' '), "output.frames=1"])];
        Succeed(Into("serial"));

        Result shared = Finish(Launch(Into("shared"), ThroughPetsc));

        AssertDone(shared);
        AssertSameResults("serial", "shared");
        Assert.Contains(solver, Summary("shared").GetProperty("linear_solvers").EnumerateArray().Select(used => used.GetString()));
        Assert.Equal(1, Regex.Count(shared.Out, "The results are in"));
    }

    [MpiFact]
    public void OptionsReachPetsc()
    {
        string[] run = RunRod("result", "time.steps=1");

        Assert.Contains("mumps", Finish(Launch(run, ("PETSC_OPTIONS", "-direct_ksp_view"))).Out, StringComparison.Ordinal);
        AssertEndsOnce(1, "no_such_type", Finish(Launch([.. run, "--force"], ("PETSC_OPTIONS", "-direct_pc_type no_such_type"))));
    }

    [MpiFact]
    public void OnlyTheFirstRankPrints() => Assert.Equal(Succeed("check", "Heat.mpx").Out, Finish(Launch(["check", "Heat.mpx"])).Out);

    [MpiFact]
    public void WithoutPetscNoRankRunsTheCase()
    {
        AssertEndsOnce(1, "libpetsc-real3.18", Finish(Launch(RunRod("result"), ("METRIPLEX_PETSC", "./absent.so"))));
        Assert.False(Directory.Exists("result"));
    }

    [MpiFact]
    public void BadInputOnTheLastRankEndsAll() =>
        AssertEndsOnce(2, "not finite", Finish(Launch(RunRod("result", "initial.u=sqrt (0.9 - x)"))));

    [MpiFact]
    public void AFailedStepEndsAll()
    {
        File.WriteAllText("Heat.mpx", "model Heat\ndimension 1\nfield u\nlet S = integral (u ** 4)\nlet G y = y\n");
        string[] run = RunRod("result", "initial.u=10 * x ** 9", "--force");

        Assert.Equal(1, Invoke(run).Status);
        AssertEndsOnce(1, "step", Finish(Launch(run)));
        Assert.Equal("failed", Summary("result").GetProperty("status").GetString());
    }

    [MpiFact]
    public void AFullDiskOnOneRankEndsAllAndTheRunResumes()
    {
        Succeed(RunRod("serial", LongRun));
        Process launcher = Launch(RunRod("shared", LongRun));
        WaitUntil(() => File.Exists("shared/solution_0001.pvtu"));
        Shell($"prlimit --fsize=0 --pid {RanksOf(launcher)[^1]}");

        AssertEndsOnce(1, "cannot be written", Finish(launcher));

        AssertDone(Finish(Launch(RunRod("shared", [.. LongRun, "--resume"]))));
        AssertSameResults("serial", "shared");
    }

    [MpiTheory]
    [InlineData("USR1", false, "interrupted")]
    [InlineData("KILL", true, "running")]
    public void AfterASignalTheRunResumesToTheUndisturbedEnd(string signal, bool hitsOneRank, string status)
    {
        Succeed(RunRod("serial", LongRun));
        Process launcher = Launch(RunRod("shared", LongRun));
        WaitUntil(() => File.Exists("shared/solution_0002.pvtu"));

        Shell($"kill -{signal} {(hitsOneRank ? RanksOf(launcher)[^1] : launcher.Id)}");

        Assert.NotEqual(0, Finish(launcher).Status);
        Assert.Equal(status, Summary("shared").GetProperty("status").GetString());
        Assert.Contains("Resuming", Succeed(RunRod("shared", [.. LongRun, "--resume"])).Error, StringComparison.Ordinal);
        AssertSameResults("serial", "shared");
        Assert.Equal(FrameTimes("serial"), FrameTimes("shared"));
    }

    private static void Shell(string command)
    {
        using var shell = Process.Start("sh", ["-c", command]);
        shell.WaitForExit();
        Assert.Equal(0, shell.ExitCode);
    }

    private static int[] RanksOf(Process launcher) =>
    [
        .. Directory.GetDirectories($"/proc/{launcher.Id}/task")
            .SelectMany(task => File.ReadAllText($"{task}/children").Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .Select(id => int.Parse(id, CultureInfo.InvariantCulture)).Order(),
    ];

    private static void AssertEndsOnce(int status, string words, Result result)
    {
        Assert.True(result.Status == status && Regex.Count(result.Error, "error:") == 1, $"Exit {result.Status}: {result.Error}");
        Assert.Contains(words, result.Error, StringComparison.Ordinal);
    }

    private Process Launch(string[] arguments, params (string Name, string Value)[] environment) => StartUnder(
        Split("mpirun.openmpi -n 3 --quiet --timeout 120 --allow-run-as-root --oversubscribe --bind-to none --mca mpi_yield_when_idle 1 "
            + "--mca btl self,vader --mca oob_tcp_if_include lo"),
        arguments,
        environment);
}
