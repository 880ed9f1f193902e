using Metriplex.Solvers.Plans;

namespace Metriplex.Solvers;

/// <summary>A way to precondition a system: a plan for the Jacobian of its first blocks.</summary>
/// <param name="name">As <c>summary.json</c> and the trace name it.</param>
/// <param name="plan">Makes the plan, which most runs never need of any design but their first.</param>
internal sealed class PreconditionerDesign(string name, Func<FactorPlan> plan)
{
    private bool? isExact;
    private bool? seesSmoothErrors;

    public string Name => name;

    public FactorPlan Plan => field ??= plan();

    public int Blocks => Plan.Pattern.Size;

    /// <summary>Whether fresh factors make the iteration Newton's method, for the blocks that they cover.</summary>
    public bool IsExact => isExact ??= Plan.IsExact;

    public bool SeesSmoothErrors => seesSmoothErrors ??= Plan.SeesSmoothErrors;
}
