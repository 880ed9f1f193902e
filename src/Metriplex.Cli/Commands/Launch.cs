using Metriplex.Cli.Host;
using Metriplex.Petsc;
using Metriplex.Processes;

namespace Metriplex.Cli.Commands;

/// <summary>Runs a command in one of several processes that mpirun or srun has started. Only the first prints.</summary>
internal static class Launch
{
    // Time for the launcher to end the job, once rank 0 has said why.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(5);

    public static int Run(string[] arguments, Launcher launcher)
    {
        // A launcher gives each rank a pseudo-terminal, whose control codes would end up in the job's log.
        Environment.SetEnvironmentVariable("TERM", "dumb");
        var terminal = launcher.Rank == 0
            ? Terminal.OpenConsole()
            : new Terminal(TextWriter.Null, Application.Traces ? Console.Error : TextWriter.Null);
        if (arguments is not ["run" or "converge", ..] || arguments.Any(word => word is "--help" or "-h" or "-?"))
        {
            return launcher.Rank == 0 ? Application.Run(arguments, terminal) : ExitCode.Done;
        }

        Ranks ranks;
        try
        {
            ranks = PetscRanks.Join();
        }
        catch (Exception exception) when (exception is PlatformNotSupportedException or SharedSolverException)
        {
            return Refuse(exception.Message, launcher);
        }

        using (ranks)
        {
            return Application.Run(arguments, terminal with { Ranks = ranks });
        }
    }

    /// <summary>PETSc may be missing on just one machine, whose first rank must then speak for itself.</summary>
    private static int Refuse(string message, Launcher launcher)
    {
        if (launcher.Rank % launcher.OnMachine != 0)
        {
            return ExitCode.Done;
        }

        Thread.Sleep(launcher.Rank == 0 ? TimeSpan.Zero : Grace);
        Terminal.OpenConsole().Error.WriteLine($"metriplex: error: {message}");
        return ExitCode.Failed;
    }
}
