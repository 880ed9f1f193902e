using System.Numerics;
using Metriplex.LinearAlgebra;

namespace Metriplex.Assemblers;

/// <summary>Where each cell of a set reads or writes a global array: by group, then local index, then lane.</summary>
internal sealed record IndexTable(int[] Places, int PerCell)
{
    /// <summary>For a space whose cells transform its degrees of freedom: the matrices that take those to each cell's own.</summary>
    public CellTransforms? Rows { get; init; }

    /// <summary>The same for the trial space of a matrix.</summary>
    public CellTransforms? Columns { get; init; }

    /// <summary>The length of a row of an element matrix.</summary>
    public int PerRow { get; init; } = 1;

    /// <summary>For a matrix with short rows, in place of <see cref="Places"/>.</summary>
    public EntryPlaces? Entries { get; init; }

    /// <summary>In a sweep: the order of these values in a batch.</summary>
    public GroupLayout? Layout { get; init; }

    /// <summary>Whether all ranks add to the same places, so that each must leave out its ghost cells.</summary>
    public bool IsGlobal { get; init; }

    /// <summary>For one number from each cell, which goes into a sum.</summary>
    public static IndexTable Scalar { get; } = new([], 1) { IsScalar = true, IsGlobal = true };

    public bool IsScalar { get; private init; }

    /// <summary>The place in a matrix on a pattern of each entry of each element matrix.</summary>
    public static IndexTable OfEntries(IndexTable test, IndexTable trial, SparsityPattern pattern)
    {
        EntryPlaces? entries = EntryPlaces.Of(test, trial, pattern);
        int width = Vector<double>.Count;
        int[] places = entries is null ? new int[checked(test.Places.Length * trial.PerCell)] : [];
        for (int row = 0, next = 0; next < places.Length; row++)
        {
            ReadOnlySpan<int> columns = trial.Places.AsSpan(row / test.PerCell * trial.PerCell * width, trial.PerCell * width);
            for (int i = 0; i < columns.Length; i++)
            {
                places[next++] = pattern.Find(test.Places[(row * width) + (i % width)], columns[i]);
            }
        }

        return new(places, test.PerCell * trial.PerCell)
        {
            Rows = test.Rows,
            Columns = trial.Rows,
            PerRow = trial.PerCell,
            Entries = entries,
            IsGlobal = test.IsGlobal,
        };
    }
}
