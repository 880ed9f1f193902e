using Metriplex.LinearAlgebra;

namespace Metriplex.Solvers;

/// <summary>Gaussian elimination with complete pivoting, by operations on the few columns of a tall matrix.</summary>
/// <remarks>Each rank has some of the rows.</remarks>
internal static class ColumnElimination
{
    /// <summary>Takes out independent columns, until those left are negligible in the first rows. Further rows just follow.</summary>
    /// <returns>The columns taken out.</returns>
    public static List<double[]> Reduce(List<double[]> columns, int rows, double negligible, Ranks ranks)
    {
        List<double[]> taken = [];
        while (columns.Count > 0 && Largest(columns)[..rows] is var sizes && sizes.DefaultIfEmpty().Max() is var size
            && ranks.Max(size) > negligible)
        {
            taken.Add(Pivot(columns, ranks.HasLeast(-size) ? Array.IndexOf(sizes, size) : null, negligible, ranks));
        }

        return taken;
    }

    /// <summary>The largest magnitude in each row.</summary>
    public static double[] Largest(List<double[]> columns)
    {
        double[] largest = new double[columns[0].Length];
        foreach (double[] column in columns)
        {
            for (int row = 0; row < largest.Length; row++)
            {
                largest[row] = Math.Max(largest[row], Math.Abs(column[row]));
            }
        }

        return largest;
    }

    /// <summary>Takes out the column that is largest in a row, and clears that row in the others, unless it is just noise there.</summary>
    /// <remarks>Only one rank names the row.</remarks>
    public static double[] Pivot(List<double[]> columns, int? row, double negligible, Ranks ranks)
    {
        List<double> across = [.. ranks.Concatenate<double>(row is { } own ? [.. columns.Select(column => column[own])] : [])];
        int largest = across.Index().MaxBy(entry => Math.Abs(entry.Item)).Index;
        double[] pivot = columns[largest];
        foreach ((int other, double value) in across.Index().Where(entry => entry.Index != largest && Math.Abs(entry.Item) > negligible))
        {
            Vectors.Add(-value / across[largest], pivot, columns[other]);
        }

        columns.RemoveAt(largest);
        return pivot;
    }
}
