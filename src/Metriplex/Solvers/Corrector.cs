using Metriplex.LinearAlgebra;

namespace Metriplex.Solvers;

/// <summary>One pass over the equations, x ← x + P⁻¹ R(x), which every kind of iteration is made of.</summary>
internal sealed class Corrector
{
    private readonly INonlinearSystem system;
    private readonly SolverLog log;
    private readonly BlockVector changes;
    private readonly Action<int, DofVector> correctSubproblem;
    private int factoredBlocks;

    public Corrector(INonlinearSystem system, SolverLog log)
    {
        (this.system, this.log, changes, correctSubproblem) = (system, log, system.Unknowns.Similar(), CorrectSubproblem);
        Norm = new CorrectionNorm(system);
    }

    public CorrectionNorm Norm { get; }

    /// <summary>The passes since <see cref="BeginSolve"/>.</summary>
    public int Passes { get; private set; }

    /// <summary>The size of the last finite correction.</summary>
    public double LastSize { get; private set; } = 1;

    public void BeginSolve()
    {
        Passes = 0;
        Norm.BeginSolve();
    }

    /// <summary>Corrects each subproblem that the preconditioner leaves out in turn, as Gauss–Seidel does, and then all the rest.</summary>
    public Correction Correct(Preconditioner preconditioner)
    {
        factoredBlocks = preconditioner.Design.Blocks;

        // Ranks on different processors may round a mixture of iterates differently.
        system.Unknowns.UpdateGhosts();
        BlockVector residuals = system.EvaluateResiduals(correctSubproblem);
        preconditioner.Apply(residuals, changes);
        for (int block = 0; block < factoredBlocks; block++)
        {
            changes.Blocks[block].Zero(system.Blocks[block].Dirichlet);
            system.Unknowns.Blocks[block].Add(1, changes.Blocks[block]);
            system.Blocks[block].Subproblem?.NullSpace.RemoveMean(system.Unknowns.Blocks[block]);
        }

        Correction correction = Norm.Measure(residuals, changes, preconditioner);
        LastSize = double.IsFinite(correction.Size) ? correction.Size : LastSize;
        log.Iterated(++Passes, correction.Size);
        return correction;
    }

    private void CorrectSubproblem(int block, DofVector residual)
    {
        OperatorSolver solver = system.Blocks[block].Subproblem!;
        if (block < factoredBlocks)
        {
            solver.Constrain(residual);
        }
        else
        {
            solver.Correct(residual, changes.Blocks[block], system.Unknowns.Blocks[block]);
        }
    }
}
