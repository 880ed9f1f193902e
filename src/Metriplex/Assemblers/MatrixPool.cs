using Metriplex.LinearAlgebra;

namespace Metriplex.Assemblers;

/// <summary>Keeps one copy of matrices that are multiples of each other, so that their products can be merged.</summary>
internal sealed class MatrixPool(SparsityPattern pattern, DofLayout rows, bool mixesUnits = false)
{
    private readonly List<SparseMatrix> matrices = [];
    private readonly WeakReference<double[]?> spare = new(null);

    public SparsityPattern Pattern => pattern;

    /// <summary>Zeros to assemble a matrix into, for <see cref="Add"/>.</summary>
    public double[] NewValues()
    {
        if (!spare.TryGetTarget(out double[]? values))
        {
            return new double[pattern.Columns.Length];
        }

        spare.SetTarget(null);
        Array.Clear(values);
        return values;
    }

    /// <summary>Takes over some values, and gives them as a multiple of a pooled matrix, or null if they are all zero.</summary>
    public ScaledMatrix? Add(double[] values)
    {
        int pivot = Largest(values);
        double largest = pivot < 0 ? 0 : Math.Abs(values[pivot]);
        if (rows.Ranks.Max(largest) == 0)
        {
            return null;
        }

        bool hasPivot = rows.Ranks.HasLeast(-largest);
        foreach (SparseMatrix known in matrices)
        {
            double scale = rows.Ranks.Sum(hasPivot ? values[pivot] / known.Values[pivot] : 0);
            if (known.IsProportional(values, scale))
            {
                spare.SetTarget(values);
                return new ScaledMatrix(known, scale);
            }
        }

        matrices.Add(new SparseMatrix(pattern, values, rows, mixesUnits));
        return new ScaledMatrix(matrices[^1], 1);
    }

    public ScaledMatrix Transpose(ScaledMatrix matrix) =>
        !matrix.Matrix.IsSymmetric && Add(matrix.Matrix.TransposedValues()) is { } transposed
            ? transposed with { Scale = transposed.Scale * matrix.Scale }
            : matrix;

    /// <summary>The first of the largest entries in the rows that this rank assembles, or −1 if it has none.</summary>
    private int Largest(double[] values)
    {
        int pivot = -1;
        foreach (Range run in rows.IsGlobal ? [0..1] : rows.Owned)
        {
            (int first, int end) = (pattern.RowStart[run.Start], pattern.RowStart[run.End]);
            double largest = Vectors.MaxNorm(values.AsSpan(first..end));
            if (first < end && (pivot < 0 || largest > Math.Abs(values[pivot])))
            {
                for (pivot = first; Math.Abs(values[pivot]) < largest;)
                {
                    pivot++;
                }
            }
        }

        return pivot;
    }
}
