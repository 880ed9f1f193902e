namespace Metriplex.LinearAlgebra.Factorizations;

/// <summary>Complete factors of a small matrix, which every rank gathers and factors whole.</summary>
/// <remarks>A solve then takes one gathering, where shared factors would send a message for each front.</remarks>
internal sealed class GatheredFactors : IFactorization
{
    private readonly BlockPattern pattern;
    private readonly DofLayout layout;
    private readonly BlockMatrix whole;
    private readonly PivotingLU factors;

    // For each block: the entries that this rank gives, and where those of all ranks land.
    private readonly (int[] Given, int[] Places)[] entries;

    // The whole number of each unknown here, and of each that arrives in a gathering.
    private readonly int[] numbers;
    private readonly int[] arrivals;
    private readonly int[] owned;
    private readonly int[] counts;
    private readonly double[] gathered;
    private readonly double[] vector;

    public GatheredFactors(BlockPattern pattern, DofLayout[] layouts, bool[] isMultiplier)
    {
        (this.pattern, layout) = (pattern, DofLayout.Concatenate(layouts[0].Context, layouts));
        int[][] inBlock = Array.ConvertAll(layouts, Number);
        Dictionary<SparsityPattern, (SparsityPattern Whole, int[] Given, int[] Places)> known = [];
        entries = new (int[], int[])[pattern.Size * pattern.Size];
        for (int index = 0; index < entries.Length; index++)
        {
            (int row, int column) = Math.DivRem(index, pattern.Size);
            if (!known.TryGetValue(pattern[row, column], out var block))
            {
                block = known[pattern[row, column]] = Gather(pattern[row, column], layouts[row], inBlock[row], inBlock[column]);
            }

            entries[index] = (block.Given, block.Places);
        }

        whole = new BlockMatrix(BlockPattern.Of(pattern.Size, (row, column) => known[pattern[row, column]].Whole), (_, _) => true, []);
        factors = new PivotingLU(whole.Pattern, isMultiplier, layout.Context.Team);
        numbers = [.. inBlock.SelectMany((block, index) => block.Select(number => whole.Pattern.Starts[index] + number))];
        owned = [.. layout.OwnedDofs];
        arrivals = Ranks.Concatenate<int>(Array.ConvertAll(owned, dof => numbers[dof]));
        counts = Ranks.Concatenate<int>([owned.Length]);
        (gathered, vector) = (new double[arrivals.Length], new double[arrivals.Length]);
    }

    public double FactorCost => factors.FactorCost;

    public double SolveCost => factors.SolveCost;

    private Ranks Ranks => layout.Ranks;

    public bool Factor(PointBlockMatrix matrix) => Factor(matrix.Blocks);

    public bool Factor(BlockMatrix matrix)
    {
        whole.Clear();
        for (int index = 0; index < entries.Length; index++)
        {
            (int row, int column) = Math.DivRem(index, pattern.Size);
            (MatrixBlock from, MatrixBlock to) = (matrix[row, column], whole[row, column]);
            double[] values = Ranks.Concatenate<double>(Array.ConvertAll(entries[index].Given, entry => from.IsAbsent ? 0 : from[entry]));
            for (int entry = 0; entry < values.Length; entry++)
            {
                to[entries[index].Places[entry]] += values[entry];
            }
        }

        return Ranks.All(factors.Factor(whole));
    }

    public void Solve(ReadOnlySpan<double> rightSide, Span<double> solution)
    {
        for (int index = 0; index < owned.Length; index++)
        {
            vector[index] = rightSide[owned[index]];
        }

        Ranks.Concatenate<double>(vector.AsSpan(0, owned.Length), counts, gathered);
        for (int index = 0; index < arrivals.Length; index++)
        {
            vector[arrivals[index]] = gathered[index];
        }

        factors.Solve(vector, gathered);
        foreach (int dof in owned)
        {
            solution[dof] = gathered[numbers[dof]];
        }

        // Machines of different kinds may round differently, and a ghost must be its owner's value to the bit.
        layout.UpdateGhosts(solution);
    }

    /// <summary>The degrees of freedom of one space, numbered rank after rank.</summary>
    private static int[] Number(DofLayout space)
    {
        int next = space.Ranks.Concatenate<int>([space.OwnedCount]).Take(space.Ranks.Rank).Sum();
        double[] known = new double[space.Count];
        foreach (int dof in space.OwnedDofs)
        {
            known[dof] = next++;
        }

        space.UpdateGhosts(known);
        return Array.ConvertAll(known, number => (int)number);
    }

    private (SparsityPattern Whole, int[] Given, int[] Places) Gather(SparsityPattern local, DofLayout rows, int[] rowOf, int[] columnOf)
    {
        (List<int> given, List<long> keys) = ([], []);
        foreach (int row in Enumerable.Range(0, local.Count).Where(rows.Assembles))
        {
            for (int entry = local.RowStart[row]; entry < local.RowStart[row + 1]; entry++)
            {
                given.Add(entry);
                keys.Add(((long)rowOf[row] << 32) | (uint)columnOf[local.Columns[entry]]);
            }
        }

        long[] all = Ranks.Concatenate<long>([.. keys]), sorted = [.. all];
        Array.Sort(sorted);
        (int[] rowStart, int count) = (new int[rows.Total + 1], 0);
        foreach (long key in sorted)
        {
            if (count == 0 || sorted[count - 1] != key)
            {
                sorted[count++] = key;
                rowStart[(key >> 32) + 1] = count;
            }
        }

        for (int row = 1; row < rowStart.Length; row++)
        {
            rowStart[row] = Math.Max(rowStart[row], rowStart[row - 1]);
        }

        var merged = new SparsityPattern(rowStart, Array.ConvertAll(sorted[..count], key => (int)key), local.IsSquare);
        return (merged, [.. given], Array.ConvertAll(all, key => merged.Find((int)(key >> 32), (int)key)));
    }
}
