using System.Runtime.CompilerServices;

namespace Metriplex.LinearAlgebra.Multigrid;

/// <summary>The rows of a matrix that read no other node, as Dirichlet conditions do, and the unknowns that they fix.</summary>
/// <remarks>A coarse level must neither add such a row to others, nor move such an unknown. Each node has one bit for each block.</remarks>
internal sealed class FixedUnknowns
{
    public const int MostBlocks = 32;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FixedUnknowns(PointBlockMatrix matrix)
    {
        (SparsityPattern pattern, int size) = (matrix.Pattern, matrix.BlockSize);
        (Rows, Columns) = (new uint[pattern.Count], new uint[pattern.Count]);
        List<int> rows = [], columns = [];
        for (int node = 0; node < pattern.Count; node++)
        {
            for (int row = 0; row < size; row++)
            {
                bool isLocal = true;
                for (int entry = pattern.RowStart[node]; entry < pattern.RowStart[node + 1] && isLocal; entry++)
                {
                    isLocal = pattern.Columns[entry] == node || !Values(entry, row).ContainsAnyExcept(0.0);
                }

                if (isLocal)
                {
                    ReadOnlySpan<double> own = Values(pattern.Diagonal[node], row);
                    int column = own[row] != 0 ? row : Math.Max(0, own.IndexOfAnyExcept(0.0));
                    (Rows[node], Columns[node]) = (Rows[node] | (1u << row), Columns[node] | (1u << column));
                    rows.Add((row * pattern.Count) + node);
                    columns.Add((column * pattern.Count) + node);
                }
            }
        }

        (RowPlaces, ColumnPlaces) = ([.. rows], [.. columns]);

        ReadOnlySpan<double> Values(int entry, int row) => matrix.Values.AsSpan(((entry * size) + row) * size, size);
    }

    public uint[] Rows { get; }

    public uint[] Columns { get; }

    /// <summary>The same rows, as places in a block-major vector.</summary>
    public int[] RowPlaces { get; }

    public int[] ColumnPlaces { get; }
}
