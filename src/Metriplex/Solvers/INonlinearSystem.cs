using Metriplex.LinearAlgebra;
using Metriplex.LinearAlgebra.Factorizations;

namespace Metriplex.Solvers;

/// <summary>One block of unknowns, and of the equations that determine it.</summary>
/// <param name="Dirichlet">The degrees of freedom that no correction may move.</param>
/// <param name="Origin">If the block is an increment: what it is added to. Null if it is a value itself.</param>
/// <param name="Subproblem">If its equation is linear in it: that operator's own solver.</param>
/// <param name="IsElliptic">Whether that operator is constant and of second order, so that its own solver may correct the block.</param>
/// <param name="MassScale">The inner product's weight for one degree of freedom: the residual that a unit error leaves.</param>
internal sealed record UnknownBlock(int[] Dirichlet, DofVector? Origin, OperatorSolver? Subproblem, bool IsElliptic, double MassScale)
{
    /// <summary>Whether its equation is a constraint that does not read it, so that its diagonal block is zero.</summary>
    public bool IsMultiplier { get; init; }

    /// <summary>The matrix of its inner product. Only a system with multipliers needs it.</summary>
    public SparseMatrix? Mass { get; init; }

    /// <summary>The values that it has at each node; or zero if they are no values at nodes, and so cannot be coarsened.</summary>
    public int NodalComponents { get; init; } = 1;
}

/// <summary>Equations R(x) = 0, as the solver sees them. It solves a sequence of such systems, each much like the last.</summary>
/// <remarks>
/// The blocks come in three runs: the primary ones, whose error is measured; others that are always solved along with those;
/// and subproblems, which may be corrected one by one.
/// </remarks>
internal interface INonlinearSystem
{
    /// <summary>The iterate x. The solver writes it, and the system reads it in place.</summary>
    BlockVector Unknowns { get; }

    UnknownBlock[] Blocks { get; }

    int PrimaryCount { get; }

    /// <summary>The number of blocks that are not subproblems.</summary>
    int CoupledCount { get; }

    /// <summary>Whether the primary blocks are different quantities, one of which may be driven by a far larger one.</summary>
    bool HasSeveralQuantities { get; }

    /// <summary>A number that the Jacobian depends on, and to which the increments are roughly proportional.</summary>
    double Parameter { get; }

    ProblemSize Size { get; }

    /// <summary>Roughly the nanoseconds that evaluating the residuals takes.</summary>
    double ResidualCost { get; }

    /// <summary>Gives the iterate its values at the Dirichlet degrees of freedom, where they are not those of the last solution.</summary>
    void SetDirichletValues();

    /// <summary>Evaluates R at the iterate, into a vector that the system owns and that holds nothing else.</summary>
    /// <param name="onSubproblem">Gets each subproblem's block and residual before later equations read it, and may change both.</param>
    BlockVector EvaluateResiduals(Action<int, DofVector>? onSubproblem);

    /// <summary>The pattern that <see cref="CreateJacobian"/> would give.</summary>
    BlockPattern JacobianPattern(int blocks);

    /// <summary>Whether a block of the Jacobian may be other than zero.</summary>
    bool Couples(int row, int column) => true;

    /// <summary>What can be eliminated from the rows and columns of some blocks before they are factored, if anything.</summary>
    Condensation? Condense(int[] members) => null;

    /// <summary>The derivative of the first blocks of residuals by the first blocks of unknowns.</summary>
    /// <param name="blocks">How many.</param>
    /// <param name="interleaved">The groups of blocks to store interleaved.</param>
    IJacobian CreateJacobian(int blocks, IEnumerable<int[]> interleaved);
}

/// <summary>Minus the derivative of some residuals, so that solving with it gives a correction.</summary>
internal interface IJacobian
{
    /// <summary>Whether only a new <see cref="INonlinearSystem.Parameter"/> changes it.</summary>
    bool IsConstant { get; }

    /// <summary>Roughly the nanoseconds that assembling it takes.</summary>
    double Cost { get; }

    /// <summary>For each block of equations: the rows, ascending, whose units differ from the others', as a constraint's may.</summary>
    int[][] ForeignRows { get; }

    /// <summary>Evaluates the matrix at the iterate, into storage that it keeps.</summary>
    BlockMatrix Assemble();
}
