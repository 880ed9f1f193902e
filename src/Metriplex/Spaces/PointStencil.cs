namespace Metriplex.Spaces;

/// <summary>The weighted degrees of freedom that give a function's value at the point of a mesh nearest to a given one.</summary>
internal sealed record PointStencil(int[] Dofs, double[] Weights)
{
    /// <summary>The nearest cell.</summary>
    public required int Cell { get; init; }

    /// <summary>Whether this rank owns that cell. On the others, the degrees of freedom and their weights mean nothing.</summary>
    public bool IsHere { get; init; } = true;

    /// <summary>The nearest point's coordinates in that cell.</summary>
    public required double[] Barycentric { get; init; }

    /// <summary>How far the given point is from the mesh.</summary>
    public required double Distance { get; init; }

    /// <summary>The longest edge of the nearest cell.</summary>
    public required double CellSize { get; init; }

    /// <summary>Whether round-off, or the flat cells of a curve or a surface, explain that distance.</summary>
    public required bool IsOnMesh { get; init; }

    public double Evaluate(ReadOnlySpan<double> function)
    {
        double value = 0;
        for (int local = 0; local < Dofs.Length; local++)
        {
            value += Weights[local] * function[Dofs[local]];
        }

        return value;
    }
}
