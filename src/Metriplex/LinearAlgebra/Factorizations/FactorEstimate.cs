using Metriplex.LinearAlgebra.Multifrontal;

namespace Metriplex.LinearAlgebra.Factorizations;

/// <summary>What a sparse direct factorisation would need on one thread: peak bytes, and nanoseconds.</summary>
internal readonly record struct FactorEstimate(long Bytes, double FactorCost, double SolveCost)
{
    /// <summary>The entries and the operations of factors in the order of nested dissection, with so many unknowns at each node.</summary>
    public static (double Entries, double Operations) Growth(double nodes, double blocks, int dimension) => (
        blocks * blocks * (dimension <= 2 ? 6 * nodes * Math.Log2(nodes) : 14 * Math.Pow(nodes, 4.0 / 3)),
        blocks * blocks * blocks * (dimension <= 2 ? 60 * Math.Pow(nodes, 1.5) : 25 * nodes * nodes));

    public static FactorEstimate Of(AssemblyTree tree, bool symmetric, bool singlePrecision)
    {
        var costs = new FrontCosts(tree, symmetric, singlePrecision);
        return new FactorEstimate(costs.Bytes(), costs.Total(costs.Factor), costs.Total(costs.Solve));
    }
}
