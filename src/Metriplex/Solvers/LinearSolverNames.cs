namespace Metriplex.Solvers;

/// <summary>The names in <c>summary.json</c> and in the trace.</summary>
internal static class LinearSolverNames
{
    public const string BandedLU = "banded-lu";
    public const string IncompleteLU = "incomplete-lu";
    public const string Multigrid = "multigrid";
    public const string SingleLU = "single-lu";
    public const string SparseLU = "lu";
    public const string SingleCholesky = "single-cholesky";
    public const string Cholesky = "cholesky";
    public const string SharedLU = "shared-lu";

    public static string Of(PreconditionerKind kind, bool isBanded, bool isShared) => kind switch
    {
        PreconditionerKind.IncompleteLU => IncompleteLU,
        PreconditionerKind.Multigrid => Multigrid,
        _ when isShared => SharedLU,
        PreconditionerKind.SingleLU => SingleLU,
        _ => isBanded ? BandedLU : SparseLU,
    };
}
