using Metriplex.LinearAlgebra;

namespace Metriplex.Solvers;

/// <summary>Finds the sizes that a matrix suggests for coupled scalars, such as a displacement and a voltage.</summary>
internal static class ComponentUnits
{
    /// <summary>A power of two for each of the scalars, whose degrees of freedom take turns.</summary>
    public static double[] Of(SparsityPattern pattern, double[] values, int count, DofLayout layout)
    {
        if (count == 1)
        {
            return [1];
        }

        double[] magnitudes = new double[count * count];
        for (int row = 0; row < pattern.Count; row++)
        {
            for (int entry = pattern.RowStart[row]; entry < pattern.RowStart[row + 1] && layout.Owns(row); entry++)
            {
                magnitudes[(row % count * count) + (pattern.Columns[entry] % count)] += Math.Abs(values[entry]);
            }
        }

        layout.Ranks.Sum(magnitudes);
        var balance = new Equilibration(count);
        balance.BalanceColumns(magnitudes);
        double largest = balance.ColumnScales.Max();
        return Array.ConvertAll(balance.ColumnScales, unit => double.IsNormal(unit / largest) ? unit / largest : 1);
    }
}
