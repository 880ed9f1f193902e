using System.Globalization;

namespace Metriplex.Benchmarks;

/// <summary>Runs under Open MPI, on one machine. They need PETSc and GNU time.</summary>
internal static class ClusterSuites
{
    // The traffic of a step is the difference between two runs, which leaves out that of the set-up and the checkpoints.
    private const int FewSteps = 2;
    private const int MoreSteps = 6;

    /// <summary>The speed and memory of two ranks, beside one thread and two.</summary>
    public static void Ranks(TextWriter output)
    {
        string[] settings = ["mesh.cells=768", "time.steps=20", "time.end=0.1"];
        Command.Solve("torus-walsh", 1, "mesh.cells=8", "time.steps=1");
        output.WriteLine("| 768² torus, 20 steps | Iterations | Set-up, s | A step, ms | Peak memory of a process, GB |");
        output.WriteLine("|---|---|---|---|---|");
        foreach ((string label, int ranks, int threads) in ((string, int, int)[])[("One thread", 1, 1), ("Two threads", 1, 2),
            ("Two ranks", 2, 1)])
        {
            (CaseRun run, string[] kibibytes) = Logged(
                log => Solve([.. Launcher(ranks), "time", "-a", "-o", log, "-f", "%M"], "torus-walsh", threads, settings));
            double gigabytes = kibibytes.Max(Number) * 1024 / 1e9;
            output.WriteLine($"| {label} | {run.Iterations} | {run.SetupSeconds:F1} | {run.MillisecondsPerStep:G3} | {gigabytes:F2} |");
        }
    }

    /// <summary>What a step sends, as Open MPI counts it. That includes the messages of PETSc and hypre.</summary>
    public static void Traffic(TextWriter output)
    {
        output.WriteLine("| Case | Ranks | Iterations | Messages of a rank | Megabytes of a rank | Reductions |");
        output.WriteLine("|---|---|---|---|---|---|");
        foreach ((string name, int cells, double step) in ((string, int, double)[])[("torus-walsh", 256, 0.005), ("plasma-box", 40, 2e-4)])
        {
            foreach (int ranks in (int[])[1, 2, 4, 8])
            {
                double[] Run(int steps) => Count(name, ranks, [$"mesh.cells={cells}", $"time.steps={steps}", $"time.end={steps * step}"]);
                double[] each = [.. Run(MoreSteps).Zip(Run(FewSteps), (more, few) => (more - few) / (MoreSteps - FewSteps))];
                output.WriteLine(
                    $"| `{name}`, {cells} cells | {ranks} | {each[0]:F1} | {each[1]:F0} | {each[2] / 1e6:F2} | {each[3]:F0} |");
            }
        }
    }

    /// <summary>The iterations of a run, the messages and bytes that a rank sends on average, and its collective calls.</summary>
    private static double[] Count(string name, int ranks, string[] settings)
    {
        string[] Monitor(string log) =>
            ["--mca", "pml_monitoring_enable", "2", "--mca", "pml_monitoring_enable_output", "3", "--mca", "pml_monitoring_filename", log];
        (CaseRun run, string[] lines) = Logged(log => Solve(ranks == 1 ? [] : [.. Launcher(ranks), .. Monitor(log)], name, 1, settings));

        // A line starts with its kind: E for messages from one rank to another, A2A for calls in which all ranks take part.
        string[][] rows = [.. lines.Select(line => line.Split('\t'))];
        string[][] sent = Array.FindAll(rows, row => row is ["E", var from, var to, ..] && from != to);
        double collectives = rows.Where(row => row is ["A2A", _, not "0 bytes", _]).Sum(row => Number(row[3]));
        return [run.Iterations, sent.Sum(row => Number(row[4])) / ranks, sent.Sum(row => Number(row[3])) / ranks, collectives / ranks];
    }

    /// <summary>A run, and the lines of all the files that it writes beside a path.</summary>
    private static (CaseRun Run, string[] Lines) Logged(Func<string, CaseRun> run)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("metriplex-benchmark");
        try
        {
            return (run(Path.Combine(folder.FullName, "log")), [.. folder.GetFiles().SelectMany(file => File.ReadLines(file.FullName))]);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static CaseRun Solve(string[] launcher, string name, int threads, string[] settings) => Command.Under(
        launcher,
        Command.Case(name),
        ["--threads", $"{threads}", .. settings.Append("output.frames=0").SelectMany(setting => new[] { "--set", setting })]);

    private static string[] Launcher(int ranks) => ranks == 1
        ? []
        : $"mpirun -n {ranks} --allow-run-as-root --oversubscribe --bind-to none --mca btl self,vader --mca oob_tcp_if_include lo".Split(
            ' ');

    private static double Number(string text) => double.Parse(text.Split(' ')[0], CultureInfo.InvariantCulture);
}
