using System.ComponentModel;

namespace Metriplex.Kernels;

/// <summary>The arithmetic of a kernel on one group of cells, counted in multiplications.</summary>
/// <param name="perCell">What it does once.</param>
/// <param name="perPoint">What it does at each quadrature point.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class KernelWork(int perCell, int perPoint)
{
    /// <summary>Whether its groups have eight cells, whatever the width of the spans that it is given.</summary>
    public bool IsWide { internal get; init; }

    /// <summary>If so: whether it reads more of a cell's geometry than its measure.</summary>
    public bool ReadsGeometry { internal get; init; }

    internal int PerCell { get; } = perCell;

    internal int PerPoint { get; } = perPoint;
}
