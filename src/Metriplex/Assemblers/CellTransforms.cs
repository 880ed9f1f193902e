using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Metriplex.Spaces;

namespace Metriplex.Assemblers;

/// <summary>A small sparse matrix for each cell of a set, to apply to the element vectors and matrices of a batch.</summary>
internal sealed class CellTransforms
{
    private readonly int size;
    private readonly List<int> starts = [0];
    private readonly List<(int Row, int Column, Vector<double> Value)> entries = [];

    private CellTransforms(int size) => this.size = size;

    /// <summary>Null if all are the identity.</summary>
    /// <param name="cells">The cells.</param>
    /// <param name="size">The rows of each matrix.</param>
    /// <param name="matrixOf">The matrix of a cell of the mesh, or null for the identity.</param>
    public static CellTransforms? Of(CellSet cells, int size, Func<int, MatrixEntry[]?> matrixOf)
    {
        int width = Vector<double>.Count;
        MatrixEntry[] identity = [.. Enumerable.Range(0, size).Select(dof => new MatrixEntry(dof, dof, 1))];
        var transforms = new CellTransforms(size);
        var lanes = new MatrixEntry[]?[width];
        var dense = new Vector<double>[size * size];
        Span<double> values = MemoryMarshal.Cast<Vector<double>, double>(dense.AsSpan());
        for (int group = 0; group < cells.Groups; group++)
        {
            for (int lane = 0; lane < width; lane++)
            {
                lanes[lane] = matrixOf(cells.Cell((group * width) + lane));
            }

            if (Array.Exists(lanes, static matrix => matrix is not null))
            {
                for (int lane = 0; lane < width; lane++)
                {
                    foreach ((int row, int column, double value) in lanes[lane] ?? identity)
                    {
                        values[(((row * size) + column) * width) + lane] = value;
                    }
                }

                transforms.Take(dense);
            }

            transforms.starts.Add(transforms.entries.Count);
        }

        return transforms.entries.Count > 0 ? transforms : null;
    }

    /// <summary>Multiplies, in place, one index of each group's array by that group's matrices.</summary>
    /// <param name="arrays">For each group, an array of <paramref name="outer"/> × size × <paramref name="inner"/> values.</param>
    /// <param name="layout">Their order.</param>
    /// <param name="firstGroup">The place in the set of the first.</param>
    /// <param name="groups">Their number.</param>
    /// <param name="outer">The length of the index before this one.</param>
    /// <param name="inner">That of the index after it.</param>
    /// <param name="transposed">Whether to multiply by the transposes.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(Span<Vector<double>> arrays, GroupLayout layout, int firstGroup, int groups, int outer, int inner, bool transposed)
    {
        Span<Vector<double>> before = stackalloc Vector<double>[size];
        int step = inner * layout.Step;
        for (int group = 0; group < groups; group++)
        {
            var matrix = CollectionsMarshal.AsSpan(entries)[starts[firstGroup + group]..starts[firstGroup + group + 1]];
            for (int line = 0; line < outer * inner && !matrix.IsEmpty; line++)
            {
                Span<Vector<double>> values =
                    arrays[layout.Offsets[(((group * outer) + (line / inner)) * size * inner) + (line % inner)]..];
                for (int i = 0; i < size; i++)
                {
                    (before[i], values[i * step]) = (values[i * step], default);
                }

                foreach (ref readonly var entry in matrix)
                {
                    values[(transposed ? entry.Column : entry.Row) * step] += entry.Value * before[transposed ? entry.Row : entry.Column];
                }
            }
        }
    }

    /// <summary>Moves the entries that are not zero in every lane out of a dense matrix.</summary>
    private void Take(Vector<double>[] dense)
    {
        for (int place = 0; place < dense.Length; place++)
        {
            if (dense[place] != Vector<double>.Zero)
            {
                entries.Add((place / size, place % size, dense[place]));
                dense[place] = Vector<double>.Zero;
            }
        }
    }
}
