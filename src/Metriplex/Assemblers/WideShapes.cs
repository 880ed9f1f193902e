using System.Numerics;
using System.Runtime.CompilerServices;
using Metriplex.Kernels;

namespace Metriplex.Assemblers;

/// <summary>One worker's copies of the shapes and coefficients of a batch, for a kernel that takes eight cells at once.</summary>
internal sealed class WideShapes
{
    private const int Measures = 0;
    private const int Geometry = 1;
    private const int Corners = 2;
    private const int Normals = 3;
    private const int Samples = 4;

    private LaneBuffer[] shapes = [];
    private LaneBuffer[] coefficients = [];

    /// <summary>What <see cref="Widen"/> needs for a sweep whose kernel is given so many points at a time.</summary>
    public static GroupLayout[] Layouts(CellSet cells, int points)
    {
        int dimension = cells.Mesh.Dimension;
        int[] sizes = [1, CellGeometry.Stride(dimension), CellGeometry.CornerStride(dimension), dimension, points];
        return Array.ConvertAll(sizes, size => cells.LayoutOf(size, isWide: true));
    }

    public void Reserve(Sweep sweep)
    {
        int groups = sweep.Cells.GroupsPerBatch;
        shapes = LaneBuffer.Grow(shapes, Array.ConvertAll(sweep.WideLayouts![..Samples], layout => layout.Size), groups);
        coefficients = LaneBuffer.Grow(coefficients, Array.ConvertAll(sweep.Coefficients, table => table.PerCell), groups);
    }

    /// <summary>The same batch in wide groups, without inputs and outputs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CellBatch Widen(scoped in CellBatch batch, Sweep sweep, bool readsGeometry)
    {
        GroupLayout[] layouts = sweep.WideLayouts!;
        for (int read = 0; read < sweep.Coefficients.Length; read++)
        {
            layouts[Samples].Arrange(batch.Coefficient(read), coefficients[read].Span, batch.Groups);
        }

        return new CellBatch
        {
            Groups = GroupLayout.RoundUp(batch.Groups) / GroupLayout.GroupsPerWideGroup,
            Parameters = batch.Parameters,
            Time = batch.Time,
            Tables = batch.Tables,

            // With one vector to a group, whole wide groups are laid out as they come.
            Measures = GroupLayout.IsWhole(batch.Groups) ? batch.Measures : Shape(batch.Measures, layouts, Measures, batch.Groups),
            Geometry = readsGeometry ? Shape(batch.Geometry, layouts, Geometry, batch.Groups) : default,
            Corners = batch.Corners.IsEmpty ? default : Shape(batch.Corners, layouts, Corners, batch.Groups),
            Normals = batch.Normals.IsEmpty ? default : Shape(batch.Normals, layouts, Normals, batch.Groups),
            Coefficients = coefficients,
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private Span<Vector<double>> Shape(scoped ReadOnlySpan<Vector<double>> values, GroupLayout[] layouts, int kind, int groups)
    {
        layouts[kind].Arrange(values, shapes[kind].Span, groups);
        return shapes[kind].Span;
    }
}
