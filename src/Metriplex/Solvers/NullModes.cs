using Metriplex.LinearAlgebra;

namespace Metriplex.Solvers;

/// <summary>The null vectors of an operator on one connected component of a mesh, and as many of its transpose.</summary>
/// <param name="Dofs">The degrees of freedom of that component, those of each node together.</param>
/// <param name="Right">The values there of each null vector.</param>
/// <param name="Left">Likewise for the transpose.</param>
internal sealed record ComponentModes(int[] Dofs, double[][] Right, double[][] Left);

/// <summary>A null space that is given by its vectors, such as the rigid motions of a body.</summary>
internal sealed class NullModes : INullSpace
{
    // A pin that holds another component leaves a zero on the diagonal, so it has to be this much better to be chosen.
    private const double CrossedPinHandicap = 10;

    // Null vectors are found to round-off times the condition number.
    private const double SameSpan = 1e-6;

    private readonly Mode[] right;
    private readonly Mode[] left;

    /// <param name="components">The null vectors.</param>
    /// <param name="perNode">The degrees of freedom at each node.</param>
    /// <param name="mass">The mass matrix of their space.</param>
    public NullModes(ComponentModes[] components, int perNode, SparseMatrix mass)
    {
        right = [.. components.SelectMany(modes => Orthonormal(modes.Dofs, modes.Right, mass))];
        left = [.. components.SelectMany(modes => Orthonormal(modes.Dofs, modes.Left, mass))];
        (int Pin, int Held)[] pins = [.. components.SelectMany(modes => ChoosePins(modes, perNode))];
        (Pins, Held) = (Array.ConvertAll(pins, pin => pin.Pin), Array.ConvertAll(pins, pin => pin.Held));
    }

    private NullModes(Mode[] right, Mode[] left, int[] pins, int[] held) => (this.right, this.left, Pins, Held) = (right, left, pins, held);

    public static NullModes None { get; } = new([], [], [], []);

    public int[] Pins { get; }

    public int[] Held { get; }

    public NullModes Transposed() => new(left, right, Held, Pins);

    /// <remarks>Twice, since what rounding leaves of a large net load would act as a point load at the pins.</remarks>
    public void MakeCompatible(DofVector rightSide)
    {
        foreach ((int[] dofs, double[] shape, double[] load) in left)
        {
            Remove(rightSide.Span, dofs, shape, load);
            Remove(rightSide.Span, dofs, shape, load);
        }
    }

    public void RemoveMean(DofVector solution)
    {
        foreach ((int[] dofs, double[] shape, double[] load) in right)
        {
            Remove(solution.Span, dofs, load, shape);
        }
    }

    public bool IsSameAs(INullSpace other) => other is NullModes modes && SpanAlike(right, modes.right) && SpanAlike(left, modes.left);

    private static bool SpanAlike(Mode[] own, Mode[] other)
    {
        ILookup<int, Mode> byComponent = own.ToLookup(mode => mode.Dofs[0]);
        return own.Length == other.Length && Array.TrueForAll(other, mode =>
            Vectors.MaxNorm(Rest(mode.Shape, byComponent[mode.Dofs[0]])) <= SameSpan * Vectors.MaxNorm(mode.Shape));
    }

    private static void Remove(Span<double> x, int[] dofs, double[] weights, double[] shape)
    {
        double share = 0;
        for (int i = 0; i < dofs.Length; i++)
        {
            share += weights[i] * x[dofs[i]];
        }

        for (int i = 0; i < dofs.Length; i++)
        {
            x[dofs[i]] -= share * shape[i];
        }
    }

    private static double[] Rest(double[] shape, IEnumerable<Mode> orthonormal)
    {
        double[] rest = [.. shape];
        foreach (Mode mode in orthonormal)
        {
            Vectors.Add(-Vectors.Dot(mode.Load, rest), mode.Shape, rest);
        }

        return rest;
    }

    /// <summary>Gram–Schmidt, twice over, since the vectors may be nearly parallel.</summary>
    private static List<Mode> Orthonormal(int[] dofs, double[][] shapes, SparseMatrix mass)
    {
        List<Mode> modes = [];
        Dictionary<int, int>? places = shapes.Length == 0 || dofs.Length == mass.Pattern.Count
            ? null
            : dofs.Index().ToDictionary(dof => dof.Item, dof => dof.Index);
        foreach (double[] given in shapes)
        {
            double[] shape = Rest(Rest(given, modes), modes), load = new double[dofs.Length];
            for (int i = 0; i < dofs.Length; i++)
            {
                for (int entry = mass.Pattern.RowStart[dofs[i]]; entry < mass.Pattern.RowStart[dofs[i] + 1]; entry++)
                {
                    int column = mass.Pattern.Columns[entry];
                    load[i] += mass.Values[entry] * shape[places?[column] ?? column];
                }
            }

            double scale = 1 / Math.Sqrt(Vectors.Dot(shape, load));
            Vectors.Scale(scale, shape, shape);
            Vectors.Scale(scale, load, load);
            modes.Add(new Mode(dofs, shape, load));
        }

        return modes;
    }

    /// <summary>Complete pivoting puts the pins of a body far apart, so that they hold it firmly.</summary>
    private static IEnumerable<(int Pin, int Held)> ChoosePins(ComponentModes modes, int perNode)
    {
        static List<double[]> Copy(double[][] vectors) => [.. vectors.Select(vector => (double[])[.. vector])];
        (List<double[]> rows, List<double[]> columns) = (Copy(modes.Left), Copy(modes.Right));
        while (rows.Count > 0)
        {
            (double[] ofRows, double[] ofColumns) = (ColumnElimination.Largest(rows), ColumnElimination.Largest(columns));
            (double Size, int Row, int Column) best = (-1, 0, 0);
            for (int row = 0; row < ofRows.Length; row++)
            {
                for (int first = row - (row % perNode), column = first; column < first + perNode; column++)
                {
                    double size = ofRows[row] * ofColumns[column] / (row == column ? 1 : CrossedPinHandicap);
                    best = size > best.Size ? (size, row, column) : best;
                }
            }

            ColumnElimination.Pivot(rows, best.Row, negligible: 0);
            ColumnElimination.Pivot(columns, best.Column, negligible: 0);
            yield return (modes.Dofs[best.Row], modes.Dofs[best.Column]);
        }
    }

    /// <summary>A null vector of norm one, and the mass matrix times it.</summary>
    private sealed record Mode(int[] Dofs, double[] Shape, double[] Load);
}
