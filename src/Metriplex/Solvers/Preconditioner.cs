using Metriplex.LinearAlgebra;
using Metriplex.LinearAlgebra.Factorizations;

namespace Metriplex.Solvers;

/// <summary>Factors of the Jacobian of a system's first blocks, taken at some earlier iterate. It decides nothing by itself.</summary>
internal sealed class Preconditioner(PreconditionerDesign design, IJacobian jacobian, IFactorization factors, ComputeContext context)
{
    private readonly double[] magnitudes = new double[design.Blocks * design.Blocks];
    private bool isMeasured = true;

    public PreconditionerDesign Design => design;

    /// <summary>The Jacobian that was last factored, if any.</summary>
    public BlockMatrix? Matrix { get; private set; }

    public bool IsConstant => jacobian.IsConstant;

    // All processes wait for the slowest, and must weigh the same costs to decide alike.
    public double RefreshCost => context.Ranks.Max(jacobian.Cost + factors.FactorCost);

    public double SolveCost => context.Ranks.Max(factors.SolveCost);

    /// <summary>
    /// Factors the Jacobian at the iterate. Entries that are not finite, as at a cusp, are dropped if they stand in the way.
    /// </summary>
    public bool Refresh()
    {
        BlockMatrix matrix = Matrix = jacobian.Assemble();
        isMeasured = false;
        bool TryFactor() => factors.Factor(matrix);
        return TryFactor() || (context.Ranks.Any(matrix.DropSingularEntries()) && TryFactor());
    }

    /// <summary>Writes the correction of its blocks, and leaves the later ones alone.</summary>
    public void Apply(BlockVector residuals, BlockVector corrections)
    {
        DofVector last = residuals.Blocks[design.Blocks - 1];
        int length = last.Offset + last.Length - residuals.Offset;
        factors.Solve(residuals.Span[..length], corrections.Span[..length]);
    }

    /// <summary>The largest entry of one block of the factored Jacobian. Most problems never ask, so it is measured on demand.</summary>
    public double Magnitude(int row, int column)
    {
        if (!isMeasured)
        {
            Matrix!.MeasureBlocks(magnitudes, jacobian.ForeignRows);
            context.Ranks.Max(magnitudes);
            isMeasured = true;
        }

        return magnitudes[(row * design.Blocks) + column];
    }
}
