using System.ComponentModel;

namespace Metriplex.Kernels;

/// <summary>The arithmetic of a kernel on one group of cells, counted in multiplications.</summary>
/// <param name="perCell">What it does once.</param>
/// <param name="perPoint">What it does at each quadrature point.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class KernelWork(int perCell, int perPoint)
{
    internal int PerCell { get; } = perCell;

    internal int PerPoint { get; } = perPoint;
}
