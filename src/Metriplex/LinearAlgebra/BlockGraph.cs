namespace Metriplex.LinearAlgebra;

/// <summary>Which unknowns of a system read which.</summary>
internal static class BlockGraph
{
    /// <summary>The groups whose members all depend on each other, each ascending. A group reads only itself and earlier ones.</summary>
    public static int[][] Groups(int size, Func<int, int, bool> reads)
    {
        bool[,] needs = new bool[size, size];
        for (int index = 0; index < needs.Length; index++)
        {
            needs[index / size, index % size] = index / size == index % size || reads(index / size, index % size);
        }

        for (int through = 0; through < size; through++)
        {
            for (int index = 0; index < needs.Length; index++)
            {
                needs[index / size, index % size] |= needs[index / size, through] && needs[through, index % size];
            }
        }

        List<int[]> groups = [];
        for (List<int> left = [.. Enumerable.Range(0, size)]; left.Count > 0; left.RemoveAll(groups[^1].Contains))
        {
            int first = left.Find(row => left.TrueForAll(column => !needs[row, column] || needs[column, row]));
            groups.Add([.. left.FindAll(column => needs[first, column])]);
        }

        return [.. groups];
    }
}
