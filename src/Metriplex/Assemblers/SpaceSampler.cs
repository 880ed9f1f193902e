using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Metriplex.Spaces;

namespace Metriplex.Assemblers;

/// <summary>The functions of any space at the same points of each cell, a group of cells at a time, with one cell to a lane.</summary>
/// <remarks>Values are components along x, y and z. They lie by component, a given stride apart, and then by point.</remarks>
internal sealed class SpaceSampler
{
    private readonly IndexTable dofs;
    private readonly PiolaMap? piola;
    private readonly int pointCount;
    private readonly int referenceComponents;

    // The basis functions that make up one component: all of them, or those of one copy of a scalar element.
    private readonly int perComponent;
    private readonly double[][] tables;
    private readonly Vector<double>[] local;
    private readonly GroupLayout layout;

    /// <param name="cells">The cells.</param>
    /// <param name="space">The space.</param>
    /// <param name="points">The barycentric coordinates of each.</param>
    public SpaceSampler(CellSet cells, DiscreteSpace space, double[][] points)
    {
        IFiniteElement element = space.Element;
        (dofs, pointCount, referenceComponents) = (cells.DofsOf(space), points.Length, element.Components);
        piola = element.Mapping == ElementMapping.Identity ? null : new PiolaMap(cells, element.Mapping, points);
        perComponent = piola is null ? element.DofCount / element.Components : element.DofCount;
        tables = Array.ConvertAll(points, point => element.Tabulate(point));
        (local, layout) = (new Vector<double>[element.DofCount], cells.LayoutOf(element.DofCount, isWide: false));
        Components = CellValues.Components(space.Functions);
    }

    public int Components { get; }

    private static int Width => Vector<double>.Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(int group, ReadOnlySpan<double> function, Span<Vector<double>> values, int stride)
    {
        ReadOnlySpan<int> places = PlacesOf(group);
        Span<double> lanes = MemoryMarshal.Cast<Vector<double>, double>(local.AsSpan());
        for (int i = 0; i < places.Length; i++)
        {
            lanes[i] = function[places[i]];
        }

        dofs.Rows?.Apply(local, layout, group, groups: 1, outer: 1, inner: 1, transposed: false);
        piola?.Load(group);
        for (int point = 0; point < pointCount; point++)
        {
            if (piola is null)
            {
                for (int component = 0; component < Components; component++)
                {
                    values[(component * stride) + point] = Combine(component * perComponent, point, 0);
                }

                continue;
            }

            Vector<double> a = Combine(0, point, 0), b = Combine(0, point, 1);
            Vector<double> c = referenceComponents == 3 ? Combine(0, point, 2) : default;
            Vector<double>[] matrix = piola.At(point);
            for (int axis = 0; axis < Components; axis++)
            {
                values[(axis * stride) + point] = (a * matrix[axis]) + (b * matrix[3 + axis]) + (c * matrix[6 + axis]);
            }
        }
    }

    /// <summary>Adds, for each basis function, the weighted sum over the points of its product with some values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddMoments(
        int group, ReadOnlySpan<Vector<double>> weights, ReadOnlySpan<Vector<double>> values, int stride, Span<double> moments)
    {
        Array.Clear(local);
        piola?.Load(group);
        for (int point = 0; point < pointCount; point++)
        {
            Vector<double>[]? matrix = piola?.At(point);
            for (int component = 0; component < referenceComponents; component++)
            {
                Vector<double> value = matrix is null ? values[(component * stride) + point] : default;
                for (int axis = 0; matrix is not null && axis < Components; axis++)
                {
                    value += matrix[(3 * component) + axis] * values[(axis * stride) + point];
                }

                (int firstDof, int row) = matrix is null ? (component * perComponent, 0) : (0, component);
                ReadOnlySpan<double> basis = tables[point].AsSpan(row * perComponent, perComponent);
                value *= weights[point];
                for (int dof = 0; dof < basis.Length; dof++)
                {
                    local[firstDof + dof] += value * basis[dof];
                }
            }
        }

        dofs.Rows?.Apply(local, layout, group, groups: 1, outer: 1, inner: 1, transposed: true);
        ReadOnlySpan<int> places = PlacesOf(group);
        Span<double> lanes = MemoryMarshal.Cast<Vector<double>, double>(local.AsSpan());
        for (int i = 0; i < places.Length; i++)
        {
            moments[places[i]] += lanes[i];
        }
    }

    private ReadOnlySpan<int> PlacesOf(int group) => dofs.Places.AsSpan(group * local.Length * Width, local.Length * Width);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<double> Combine(int firstDof, int point, int row)
    {
        ReadOnlySpan<double> basis = tables[point].AsSpan(row * perComponent, perComponent);
        ReadOnlySpan<Vector<double>> coefficients = local.AsSpan(firstDof, basis.Length);
        Vector<double> sum = default;
        for (int dof = 0; dof < basis.Length; dof++)
        {
            sum += coefficients[dof] * basis[dof];
        }

        return sum;
    }
}
