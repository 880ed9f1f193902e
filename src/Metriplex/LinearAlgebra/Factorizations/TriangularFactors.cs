namespace Metriplex.LinearAlgebra.Factorizations;

/// <summary>Factors groups of unknowns one by one, where each group's equations read only itself and earlier groups.</summary>
internal sealed class TriangularFactors : IFactorization
{
    private readonly double couplings;
    private readonly (int[] Members, IFactorization Factors)[] groups;
    private readonly double[] gathered;
    private BlockMatrix? whole;
    private BlockMatrix[] parts = [];

    /// <param name="pattern">That of the matrices.</param>
    /// <param name="groups">In the order in which they can be solved.</param>
    /// <param name="couplings">The entries of the blocks between groups that are not zero.</param>
    public TriangularFactors(BlockPattern pattern, (int[] Members, IFactorization Factors)[] groups, double couplings)
    {
        (this.groups, this.couplings) = (groups, couplings);
        gathered = new double[groups.Max(group => pattern.Part(group.Members).Count)];
    }

    public double FactorCost => Total(static factors => factors.FactorCost);

    public double SolveCost => Total(static factors => factors.SolveCost) + (MatrixBlock.CostToMultiply * couplings);

    public bool Factor(PointBlockMatrix matrix) => Factor(matrix.Blocks);

    /// <summary>It keeps the matrix, and reads the blocks between groups in each solve.</summary>
    public bool Factor(BlockMatrix matrix)
    {
        parts = whole == matrix ? parts : Array.ConvertAll(groups, group => matrix.Part(group.Members));
        whole = matrix;
        bool succeeded = true;
        for (int index = 0; index < groups.Length && succeeded; index++)
        {
            succeeded = groups[index].Factors.Factor(parts[index]);
        }

        return succeeded;
    }

    public void Solve(ReadOnlySpan<double> rightSide, Span<double> solution)
    {
        BlockPattern pattern = whole!.Pattern;
        for (int index = 0; index < groups.Length; index++)
        {
            (int[] members, BlockPattern own) = (groups[index].Members, parts[index].Pattern);
            for (int member = 0; member < members.Length; member++)
            {
                Span<double> sum = gathered.AsSpan(own.Range(member));
                rightSide[pattern.Range(members[member])].CopyTo(sum);
                foreach ((int[] earlier, _) in groups.AsSpan(0, index))
                {
                    foreach (int column in earlier)
                    {
                        whole[members[member], column].MultiplyAdd(-1, solution[pattern.Range(column)], sum);
                    }
                }
            }

            groups[index].Factors.Solve(gathered.AsSpan(0, own.Count), gathered.AsSpan(0, own.Count));
            for (int member = 0; member < members.Length; member++)
            {
                gathered.AsSpan(own.Range(member)).CopyTo(solution[pattern.Range(members[member])]);
            }
        }
    }

    private double Total(Func<IFactorization, double> cost)
    {
        double total = 0;
        foreach ((_, IFactorization factors) in groups)
        {
            total += cost(factors);
        }

        return total;
    }
}
