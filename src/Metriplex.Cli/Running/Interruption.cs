using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Metriplex.Cli.Running;

/// <summary>Turns Ctrl-C, SIGTERM and SIGUSR1 into a cancellation, so that a run can save its state first.</summary>
internal sealed class Interruption : IDisposable
{
    // Wrappers pass one signal on twice, so only a later one means "stop at once".
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource source = new();
    private readonly Stopwatch sinceFirst = new();
    private readonly List<PosixSignalRegistration> registrations = [];

    public Interruption()
    {
        registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt));
        registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt));
        if (OperatingSystem.IsLinux() || OperatingSystem.IsMacOS())
        {
            // SIGXFSZ: a file past the user's size limit must fail its write, as on a full disk, and not end the process.
            registrations.Add(PosixSignalRegistration.Create((PosixSignal)25, context => context.Cancel = true));

            // SIGUSR1: a batch system warns of its time limit, and may do so more than once.
            registrations.Add(PosixSignalRegistration.Create((PosixSignal)(OperatingSystem.IsLinux() ? 10 : 30), context =>
            {
                context.Cancel = true;
                source.Cancel();
            }));
        }
    }

    public CancellationToken Token => source.Token;

    // The source holds no timer or handle, and a signal may still be on its way to it.
    public void Dispose() => registrations.ForEach(registration => registration.Dispose());

    private void Interrupt(PosixSignalContext context)
    {
        context.Cancel = sinceFirst.Elapsed < Patience;
        sinceFirst.Start();
        source.Cancel();
    }
}
