using Metriplex.Processes;

namespace Metriplex.Petsc;

/// <summary>Lets the processes that mpirun or srun has started share a simulation.</summary>
public static class PetscRanks
{
    private static int hasJoined;

    /// <summary>Starts PETSc and MPI. Give the result to <see cref="SimulationOptions.Ranks"/>, and dispose of it at the end.</summary>
    /// <returns>The processes. One that no launcher has started beside others is alone, and needs no PETSc.</returns>
    /// <exception cref="PlatformNotSupportedException">No PETSc was found that suits Metriplex and the launcher.</exception>
    /// <exception cref="InvalidOperationException">This process has joined before. MPI can start only once.</exception>
    public static Ranks Join()
    {
        if (Launcher.Current is not { } launcher)
        {
            return Ranks.Alone;
        }

        if (Interlocked.Exchange(ref hasJoined, 1) != 0)
        {
            throw new InvalidOperationException("MPI can start only once. Give all simulations the ranks of the first call.");
        }

        var communicator = new MpiCommunicator(PetscLibrary.Start());
        if (communicator.Size != launcher.Size)
        {
            communicator.Dispose();
            throw new PlatformNotSupportedException(
                $"The launcher started {launcher.Size} processes, but the MPI that PETSc was built with sees {communicator.Size}. "
                + "Use the mpirun of that MPI, or 'srun --mpi=pmix'. "
                + $"To let each process run a case of its own, set {Launcher.Switch}=off.");
        }

        return new Ranks(communicator);
    }
}
