using Metriplex.Cli.Commands;
using Metriplex.Cli.Compilation;
using Metriplex.Cli.Host;
using Metriplex.LinearAlgebra.Dense;
using Metriplex.Processes;

if (args is ["run" or "converge", ..])
{
    // Parsing the arguments is itself slow at first, so the case is only guessed here.
    JitProfile.BeginRun($"{args[0]} {Array.Find(args, word => word.EndsWith(".toml", StringComparison.Ordinal))}");
    HugePages.RequestForHeap();
}

var status = Launcher.Current is { } launcher ? Launch.Run(args, launcher) : Application.Run(args, Terminal.OpenConsole());
JitProfile.End(keep: status == ExitCode.Done && Launcher.Current is null or { Rank: 0 });
return status;
