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

    private readonly DofLayout? layout;
    private readonly Mode[] right;
    private readonly Mode[] left;

    /// <param name="components">The null vectors.</param>
    /// <param name="perNode">The degrees of freedom at each node.</param>
    /// <param name="mass">The mass matrix of their space.</param>
    public NullModes(ComponentModes[] components, int perNode, SparseMatrix mass)
    {
        layout = mass.RowSums.Layout;
        right = [.. components.SelectMany((modes, component) => Orthonormal(component, modes.Dofs, modes.Right, mass))];
        left = [.. components.SelectMany((modes, component) => Orthonormal(component, modes.Dofs, modes.Left, mass))];
        (int Pin, int ToHeld)[] pins = layout.Spread(components.SelectMany(modes => ChoosePins(modes, perNode, layout)));
        (Pins, Held) = (Array.ConvertAll(pins, pin => pin.Pin), Array.ConvertAll(pins, pin => pin.Pin + pin.ToHeld));
    }

    private NullModes(Mode[] right, Mode[] left, int[] pins, int[] held, DofLayout? layout) =>
        (this.right, this.left, Pins, Held, this.layout) = (right, left, pins, held, layout);

    public static NullModes None { get; } = new([], [], [], [], null);

    public int Dimension => right.Length;

    public int[] Pins { get; }

    public int[] Held { get; }

    public NullModes Transposed() => new(left, right, Held, Pins, layout);

    /// <remarks>Twice, since what rounding leaves of a large net load would act as a point load at the pins.</remarks>
    public void MakeCompatible(DofVector rightSide)
    {
        foreach (Mode mode in left)
        {
            Remove(rightSide.Span, mode.Dofs, mode.OwnedShape, mode.Load);
            Remove(rightSide.Span, mode.Dofs, mode.OwnedShape, mode.Load);
        }
    }

    public void RemoveMean(DofVector solution)
    {
        foreach (Mode mode in right)
        {
            Remove(solution.Span, mode.Dofs, mode.Load, mode.Shape);
        }
    }

    public bool IsSameAs(INullSpace other) => other is NullModes modes && SpanAlike(right, modes.right) && SpanAlike(left, modes.left);

    private bool SpanAlike(Mode[] own, Mode[] other)
    {
        ILookup<int, Mode> byComponent = own.ToLookup(mode => mode.Component);
        return own.Length == other.Length && Array.TrueForAll(other, mode =>
            Largest(mode.Dofs, Rest(mode.Shape, byComponent[mode.Component])) <= SameSpan * Largest(mode.Dofs, mode.Shape));
    }

    private double Largest(int[] dofs, double[] shape) => layout!.Ranks.Max(Vectors.MaxNorm(OwnedPart(dofs, shape, layout!)));

    private static double[] OwnedPart(int[] dofs, double[] values, DofLayout layout) =>
        layout.HasGhosts ? [.. values.Select((value, place) => layout.Owns(dofs[place]) ? value : 0)] : values;

    private void Remove(Span<double> x, int[] dofs, double[] weights, double[] shape)
    {
        double share = 0;
        for (int i = 0; i < dofs.Length; i++)
        {
            share += weights[i] == 0 ? 0 : weights[i] * x[dofs[i]];
        }

        share = layout!.Ranks.Sum(share);
        for (int i = 0; i < dofs.Length; i++)
        {
            x[dofs[i]] -= share * shape[i];
        }
    }

    private double[] Rest(double[] shape, IEnumerable<Mode> orthonormal)
    {
        double[] rest = [.. shape];
        foreach (Mode mode in orthonormal)
        {
            Vectors.Add(-layout!.Ranks.Sum(Vectors.Dot(mode.Load, rest)), mode.Shape, rest);
        }

        return rest;
    }

    /// <summary>Gram–Schmidt, twice over, since the vectors may be nearly parallel.</summary>
    private List<Mode> Orthonormal(int component, int[] dofs, double[][] shapes, SparseMatrix mass)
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

            load = OwnedPart(dofs, load, layout!);
            double scale = 1 / Math.Sqrt(layout!.Ranks.Sum(Vectors.Dot(shape, load)));
            Vectors.Scale(scale, shape, shape);
            Vectors.Scale(scale, load, load);
            modes.Add(new Mode(component, dofs, shape, OwnedPart(dofs, shape, layout!), load));
        }

        return modes;
    }

    /// <summary>Complete pivoting puts the pins of a body far apart, so that they hold it firmly.</summary>
    private static IEnumerable<(int Pin, int ToHeld)> ChoosePins(ComponentModes modes, int perNode, DofLayout layout)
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
                    best = size > best.Size && layout.Owns(modes.Dofs[row]) ? (size, row, column) : best;
                }
            }

            bool isHere = layout.Ranks.HasLeast(-best.Size);
            ColumnElimination.Pivot(rows, isHere ? best.Row : null, negligible: 0, layout.Ranks);
            ColumnElimination.Pivot(columns, isHere ? best.Column : null, negligible: 0, layout.Ranks);
            if (isHere)
            {
                yield return (modes.Dofs[best.Row], best.Column - best.Row);
            }
        }
    }

    /// <summary>A null vector of norm one, then the same and the mass matrix times it, both with zeros at the ghosts.</summary>
    private sealed record Mode(int Component, int[] Dofs, double[] Shape, double[] OwnedShape, double[] Load);
}
