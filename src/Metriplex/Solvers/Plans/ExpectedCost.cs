namespace Metriplex.Solvers.Plans;

/// <summary>The nanoseconds that a preconditioner is expected to take, before it has been built.</summary>
internal readonly record struct ExpectedCost(double Analysis, double Factor, double Solve)
{
    // Fitted to the multifrontal factorisation on meshes of triangles and of tetrahedra, in nanoseconds.
    private const double FactorPerEntry = 3;
    private const double OperationsPerNanosecond = 25;
    private const double SingleSolvePerEntry = 0.12;
    private const double DoubleSolvePerEntry = 0.25;

    public static ExpectedCost operator +(ExpectedCost left, ExpectedCost right) =>
        new(left.Analysis + right.Analysis, left.Factor + right.Factor, left.Solve + right.Solve);

    /// <summary>For multifrontal factors that have so many entries and take so many operations.</summary>
    public static ExpectedCost OfFronts(double analysis, double entries, double operations, bool isSingle) => new(
        analysis,
        (FactorPerEntry * entries) + (operations / OperationsPerNanosecond),
        (isSingle ? SingleSolvePerEntry : DoubleSolvePerEntry) * entries);
}
