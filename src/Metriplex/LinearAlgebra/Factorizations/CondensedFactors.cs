namespace Metriplex.LinearAlgebra.Factorizations;

/// <summary>Factors only what a <see cref="Condensation"/> keeps, and recovers the other unknowns by their mass matrices.</summary>
/// <remarks>For a solid this is the usual system for the displacement alone, with a ninth of the entries.</remarks>
internal sealed class CondensedFactors : IFactorization
{
    // Nanoseconds to read an entry of the whole matrix.
    private const double CostToCombine = 0.5;

    private readonly Condensation condensation;
    private readonly IFactorization factors;
    private readonly BlockMatrix reduced;
    private readonly (int Block, Recovery Recovery)[] recoveries;
    private readonly double[] sums;
    private readonly double[] kept;
    private readonly double[] coupling;
    private readonly double costToCombine;
    private readonly double costToRecover;
    private double[][] combinations = [];

    /// <param name="condensation">What to eliminate.</param>
    /// <param name="factors">For the pattern of what is kept.</param>
    /// <param name="factorsOfMass">Creates those of a mass matrix.</param>
    public CondensedFactors(Condensation condensation, IFactorization factors, FactorsOfMass factorsOfMass)
    {
        (this.condensation, this.factors, BlockPattern pattern) = (condensation, factors, condensation.Reduced);
        reduced = new BlockMatrix(pattern.Size, (row, column) => pattern[row, column]);
        (sums, kept) = (new double[condensation.Whole.Count], new double[pattern.Count]);
        List<(int Block, Recovery Recovery)> made = [];
        int longest = 0;
        foreach (int block in condensation.Eliminated)
        {
            (SparseMatrix mass, int[] dirichlet) = (condensation.Masses[block]!, condensation.Replaced[block]);
            MassSolver? shared =
                made.Find(other => other.Recovery.Solver.Mass == mass && condensation.AreAlike(other.Block, block)).Recovery?.Solver;
            made.Add((block, new Recovery(shared ?? new MassSolver(mass, dirichlet, factorsOfMass), dirichlet, pattern)));
            longest = Math.Max(longest, condensation.Kept.Max(read => condensation.Whole[block, read].Columns.Length));
        }

        (recoveries, coupling) = ([.. made], new double[longest]);
        (costToCombine, costToRecover) = (CostToCombine * condensation.Whole.Entries, made.Sum(eliminated => eliminated.Recovery.Cost));
    }

    public double FactorCost => factors.FactorCost + costToCombine;

    public double SolveCost => factors.SolveCost + costToRecover;

    public bool Factor(PointBlockMatrix matrix) => Factor(matrix.Blocks);

    public bool Factor(BlockMatrix matrix)
    {
        double[][]? found = condensation.Combinations(matrix);
        bool isSingular = found is null || !Array.TrueForAll(recoveries, pair => pair.Recovery.Solver.IsFactored);
        if (recoveries[0].Recovery.Solver.Ranks.Any(isSingular))
        {
            return false;
        }

        combinations = found!;
        reduced.Clear();
        foreach ((int column, int read) in condensation.Kept.Index())
        {
            foreach ((int row, int block) in condensation.Kept.Index())
            {
                Combine(matrix, block, read, reduced[row, column]);
            }

            foreach ((int block, Recovery recovery) in recoveries)
            {
                var sum = new MatrixBlock(matrix.Pattern[block, read], coupling, Offset: 0, Stride: 1);
                recovery.SetCoupling(column, Combine(matrix, block, read, sum) ? sum : null);
            }
        }

        foreach ((int block, Recovery recovery) in recoveries)
        {
            recovery.SetDiagonals(matrix[block, block]);
        }

        return factors.Factor(reduced);
    }

    public void Solve(ReadOnlySpan<double> rightSide, Span<double> solution)
    {
        BlockPattern whole = condensation.Whole;
        Array.Clear(sums);
        for (int block = 0; block < combinations.Length; block++)
        {
            for (int row = 0; row < combinations.Length; row++)
            {
                if (combinations[block][row] != 0)
                {
                    Vectors.Add(combinations[block][row], rightSide[whole.Range(row)], sums.AsSpan(whole.Range(block)));
                }
            }

            foreach (int dof in condensation.Replaced[block])
            {
                sums[whole.Starts[block] + dof] = rightSide[whole.Starts[block] + dof];
            }
        }

        for (int index = 0; index < condensation.Kept.Length; index++)
        {
            sums.AsSpan(whole.Range(condensation.Kept[index])).CopyTo(kept.AsSpan(reduced.Pattern.Range(index)));
        }

        factors.Solve(kept, kept);
        for (int index = 0; index < condensation.Kept.Length; index++)
        {
            kept.AsSpan(reduced.Pattern.Range(index)).CopyTo(solution[whole.Range(condensation.Kept[index])]);
        }

        foreach ((int block, Recovery recovery) in recoveries)
        {
            recovery.Solve(kept, sums.AsSpan(whole.Range(block)));
            sums.AsSpan(whole.Range(block)).CopyTo(solution[whole.Range(block)]);
        }
    }

    /// <summary>Writes one column of the sum of equations that determines a block, unless it has no terms.</summary>
    /// <remarks>Its Dirichlet rows stay as they are.</remarks>
    private bool Combine(BlockMatrix matrix, int block, int column, MatrixBlock target)
    {
        bool IsTerm(int row) => combinations[block][row] != 0 && !matrix[row, column].IsAbsent;
        MatrixBlock own = matrix[block, column];
        int[] terms = [.. Enumerable.Range(0, matrix.Size).Where(IsTerm)];
        if (terms.Length == 0 && (own.IsAbsent || condensation.Replaced[block].Length == 0))
        {
            return false;
        }

        Array.Clear(target.Values, 0, target.Values == coupling ? target.Pattern.Columns.Length : 0);
        Array.ForEach(terms, row => target.Add(combinations[block][row], matrix[row, column]));
        foreach (int dof in condensation.Replaced[block])
        {
            for (int entry = own.Pattern.RowStart[dof]; entry < own.Pattern.RowStart[dof + 1]; entry++)
            {
                target[entry] = own[entry];
            }
        }

        return true;
    }
}
