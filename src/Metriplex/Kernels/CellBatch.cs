using System.ComponentModel;
using System.Numerics;

namespace Metriplex.Kernels;

/// <summary>Generated code that fills the outputs of a batch from its inputs.</summary>
/// <param name="batch">The cells to work on.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public delegate void CellKernel(in CellBatch batch);

/// <summary>
/// A range of cells as a kernel sees it. Cells come in groups, one to each lane of a vector,
/// and every span lists one group after another. A pointwise kernel sees nodes as cells of one node.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly ref struct CellBatch
{
    /// <summary>The number of groups.</summary>
    public int Groups { get; internal init; }

    /// <summary>The model's parameters, in order of declaration; then its totals.</summary>
    public ReadOnlySpan<double> Parameters { get; internal init; }

    /// <summary>The time.</summary>
    public double Time { get; internal init; }

    /// <summary>For each group: the measure, then the gradient of each reference coordinate.</summary>
    public ReadOnlySpan<Vector<double>> Geometry { get; internal init; }

    /// <summary>In an integral, for each group: the measure alone.</summary>
    public ReadOnlySpan<Vector<double>> Measures { get; internal init; }

    /// <summary>For each group: x of every corner, then y, then z.</summary>
    public ReadOnlySpan<Vector<double>> Corners { get; internal init; }

    /// <summary>The weights of the quadrature rule, which sum to one.</summary>
    public ReadOnlySpan<double> Weights => Tables.Weights;

    /// <summary>For each quadrature point: its barycentric coordinates.</summary>
    public ReadOnlySpan<double> Barycentric => Tables.Barycentric;

    /// <summary>For each quadrature point: the basis functions, then their derivatives by each reference coordinate.</summary>
    public ReadOnlySpan<double> Basis => Tables.Bases[0];

    /// <summary>Where a formula is interpolated by moments: for each point and component, its weight in each moment.</summary>
    public ReadOnlySpan<double> Dual => Tables.Dual;

    /// <summary>On facets, for each group: the outward unit normal, along the axes of the gradients in <see cref="Geometry"/>.</summary>
    public ReadOnlySpan<Vector<double>> Normals { get; internal init; }

    internal QuadratureTables Tables { get; init; }

    internal LaneBuffer[] Inputs { get; init; }

    internal LaneBuffer[] Outputs { get; init; }

    internal LaneBuffer[] Coefficients { get; init; }

    /// <summary>For each group: the nodal values of one input.</summary>
    /// <param name="index">The input's place in the kernel's list.</param>
    public ReadOnlySpan<Vector<double>> Input(int index) => Inputs[index].Span;

    /// <summary>For each group: the values of one coefficient, or of a derivative of it, at each quadrature point.</summary>
    /// <param name="index">The place of that read in the kernel's list.</param>
    public ReadOnlySpan<Vector<double>> Coefficient(int index) => Coefficients[index].Span;

    /// <summary>For each group: the element vector, element matrix or value of one output, to be overwritten.</summary>
    /// <param name="index">The output's place in the kernel's list.</param>
    public Span<Vector<double>> Output(int index) => Outputs[index].Span;

    /// <summary>The <see cref="Basis"/> of another space. That of hcurl or hdiv has the components, then the curl or divergence.</summary>
    /// <param name="space">The number of the space.</param>
    public ReadOnlySpan<double> BasisOf(int space) => Tables.Bases[space];
}
