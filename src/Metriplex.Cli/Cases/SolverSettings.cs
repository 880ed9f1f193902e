namespace Metriplex.Cli.Cases;

/// <summary>The <c>[solver]</c> of a case.</summary>
internal static class SolverSettings
{
    // In the order of their enumerations.
    private static readonly string[] Preconditioners = ["auto", "incomplete-lu", "single-lu", "lu", "multigrid"];
    private static readonly string[] Refreshes = ["auto", "step", "iteration"];

    public static SolverOptions Read(Setting? table, FormulaScope scope) => new()
    {
        Preconditioner = (PreconditionerKind)(table?.Find("preconditioner")?.Choose(Preconditioners, "preconditioner") ?? 0),
        Refresh = (JacobianRefresh)(table?.Find("refresh")?.Choose(Refreshes, "choice") ?? 0),
        AndersonDepth = table?.Find("anderson") is { } depth ? (int)scope.Integer(depth, 0, SetupCheck.MostAndersonDepth) : null,
        UsesPredictor = table?.Find("predictor") is not { } predictor
            || (predictor.Value as bool? ?? throw predictor.Expected("true or false")),
    };
}
