namespace Metriplex.LinearAlgebra.Factorizations;

/// <summary>Which unknowns of a block matrix can be eliminated with no fill, since every equation reads them through one matrix.</summary>
/// <param name="Whole">The pattern of the matrix.</param>
/// <param name="Masses">
/// For each column of blocks: the positive definite matrix of which all its blocks are multiples, or null if the column is kept.
/// </param>
/// <param name="Replaced">
/// For each row of blocks: its Dirichlet rows, ascending, which read no eliminated unknown but their own. They are the same in all
/// the blocks that read one eliminated unknown.
/// </param>
internal sealed record Condensation(BlockPattern Whole, SparseMatrix?[] Masses, int[][] Replaced)
{
    // So small a remainder of a multiple is the round-off of a cancellation, and no pivot.
    private const double Cancelled = 1e-9;

    private readonly bool[] differ = (Masses.OfType<SparseMatrix>().FirstOrDefault()?.RowSums.Layout.Ranks ?? Ranks.Alone).Any(
        [.. Replaced.SelectMany(rows => Replaced.Select(other => !rows.AsSpan().SequenceEqual(other)))]);

    public int[] Kept { get; } = [.. Enumerable.Range(0, Whole.Size).Where(block => Masses[block] is null)];

    public int[] Eliminated { get; } = [.. Enumerable.Range(0, Whole.Size).Where(block => Masses[block] is not null)];

    /// <summary>The pattern of what is kept.</summary>
    public BlockPattern Reduced => Whole.Part(Kept);

    /// <summary>Whether the equations of two blocks can be added to each other, row by row.</summary>
    public bool AreAlike(int block, int other) =>
        Whole[block, block] == Whole[other, other] && !differ[(block * Whole.Size) + other];

    /// <summary>
    /// For each block: the weights of the sum of equations that determines it, or null if the matrix is singular. The sum of a kept block
    /// reads no eliminated one. That of an eliminated block reads only itself among those, by its mass matrix.
    /// </summary>
    /// <remarks>Early rows serve first. A velocity then follows from its displacement, and not from the stiff balance of forces.</remarks>
    public double[][]? Combinations(BlockMatrix matrix)
    {
        int[] blocks = [.. Enumerable.Range(0, Whole.Size)];
        double[][] multiples = Array.ConvertAll(blocks, row => Array.ConvertAll(Eliminated, column => Multiple(matrix, row, column)));
        double[][] weights = Array.ConvertAll(blocks, row => Array.ConvertAll(blocks, other => other == row ? 1.0 : 0));
        double[][] before = Array.ConvertAll(multiples, row => row.ToArray()), combinations = new double[blocks.Length][];
        List<int> spare = [];
        foreach (int row in blocks)
        {
            int pivot = Enumerable.Range(0, Eliminated.Length)
                .Where(i => combinations[Eliminated[i]] is null && Math.Abs(multiples[row][i]) > Cancelled * Math.Abs(before[row][i]))
                .DefaultIfEmpty(-1).MaxBy(i => i < 0 ? 0 : Math.Abs(multiples[row][i]));
            if (pivot < 0)
            {
                spare.Add(row);
                continue;
            }

            Vectors.Scale(1 / multiples[row][pivot], weights[row], weights[row]);
            Vectors.Scale(1 / multiples[row][pivot], multiples[row], multiples[row]);
            combinations[Eliminated[pivot]] = weights[row];
            foreach (int other in blocks.Where(other => other != row))
            {
                Vectors.Add(-multiples[other][pivot], weights[row], weights[other]);
                Vectors.Add(-multiples[other][pivot], multiples[row], multiples[other]);
            }
        }

        // A kept block has its own equation if that is spare, and else one of an eliminated block.
        foreach (int block in Kept.OrderBy(block => !spare.Contains(block)).ToArray())
        {
            int row = spare.Contains(block) ? block : spare.FirstOrDefault(other => AreAlike(block, other), -1);
            combinations[block] = spare.Remove(row) ? weights[row] : combinations[block];
        }

        return Array.TrueForAll(combinations, sum => sum is not null) ? combinations : null;
    }

    private double Multiple(BlockMatrix matrix, int row, int column)
    {
        SparseMatrix mass = Masses[column]!;
        int free = Replaced[column].Index().TakeWhile(dof => dof.Item == dof.Index).Count();
        return AreAlike(row, column) ? matrix.Diagonal(row, free, column) / mass.Values[mass.Pattern.Diagonal[free]] : 0;
    }
}
