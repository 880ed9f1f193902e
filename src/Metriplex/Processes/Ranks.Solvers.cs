using Metriplex.Processes;

namespace Metriplex;

// Ranks must free a shared solver together, which no finalizer could do. So they do it once its user is gone on all of them.
public sealed partial class Ranks
{
    // A solver's memory is not the collector's, which therefore sees no need to run. It is asked to after so many new ones.
    private const int SolversPerCollection = 16;

    private readonly List<(WeakReference User, ISharedSolver Solver)> solvers = [];
    private int solversCreated;

    /// <summary>Whether the user has set options for the shared solvers. All must ask together.</summary>
    internal bool HaveSolverOptions => Any(communicator!.HasSolverOptions);

    /// <summary>A solver that lives as long as its user does.</summary>
    internal ISharedSolver CreateSolver(SharedMethod method, object user)
    {
        if (++solversCreated % SolversPerCollection == 0)
        {
            FreeUnusedSolvers();
        }

        Agree(Purpose.Solve);
        solvers.Add((new WeakReference(user), communicator!.CreateSolver(method)));
        return solvers[^1].Solver;
    }

    internal void FreeUnusedSolvers()
    {
        if (solvers.Count > 0)
        {
            GC.Collect();
            ReleaseSolvers(all: false);
        }
    }

    private void ReleaseSolvers(bool all)
    {
        bool[] isUsed = all ? new bool[solvers.Count] : Any([.. solvers.Select(entry => entry.User.IsAlive)]);
        for (int index = solvers.Count - 1; index >= 0; index--)
        {
            if (!isUsed[index])
            {
                solvers[index].Solver.Dispose();
                solvers.RemoveAt(index);
            }
        }
    }
}
