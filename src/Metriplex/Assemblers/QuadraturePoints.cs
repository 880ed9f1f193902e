using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Metriplex.Kernels;

namespace Metriplex.Assemblers;

/// <summary>The assembler's quadrature points, a block of cells at a time, for integrands that are not generated kernels.</summary>
/// <remarks>Each lane of a vector is a cell, and the points of a group lie together. Lanes past the last cell have no weight,
/// and nor do those of ghost cells.</remarks>
internal sealed class QuadraturePoints
{
    // Small enough for a block to stay in the processor's cache.
    private const int VectorsPerBlock = 256;

    private readonly Mesh mesh;
    private readonly CellSet cells;
    private readonly IndexTable dofs;
    private readonly QuadratureTables rule;
    private readonly double[] basis;
    private readonly Vector<double>[] local;
    private readonly Vector<double>[] corners;
    private readonly (CurvedRule Rule, TangentCells Tangents)? curved;

    public QuadraturePoints(Assembler assembler, DiscreteSpace space, int degree, int? groupsPerBlock = null)
    {
        (mesh, cells, rule) = (assembler.Spaces.Mesh, assembler.Cells, assembler.Rule(degree));
        (dofs, basis) = (cells.DofsOf(space), rule.Bases[space.Index]);
        GroupsPerBlock = groupsPerBlock ?? Math.Clamp(VectorsPerBlock / PerCell, 1, cells.Groups);
        local = new Vector<double>[GroupsPerBlock * dofs.PerCell];
        corners = new Vector<double>[CellGeometry.CornerStride(mesh.Dimension)];
        curved = mesh.Bends is null ? null : (new CurvedRule(rule, mesh), new TangentCells(mesh, capacity: 1));
    }

    public int GroupsPerBlock { get; }

    public int BlockCount => (cells.Groups + GroupsPerBlock - 1) / GroupsPerBlock;

    /// <summary>The most vectors of points in a block.</summary>
    public int Capacity => GroupsPerBlock * PerCell;

    private static int Width => Vector<double>.Count;

    private int PerCell => rule.Weights.Length;

    public int CountIn(int block) => GroupsIn(block) * PerCell;

    /// <summary>Gives three coordinates and a weight for each point of a block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Locate(int block, Vector<double>[] positions, Vector<double>[] weights)
    {
        int vertices = mesh.Dimension + 1;
        for (int group = block * GroupsPerBlock, end = group + GroupsIn(block), target = 0; group < end; group++)
        {
            var isCell = Vector.LessThan(Vector<double>.Indices, new Vector<double>(cells.Count - (group * Width)));
            isCell &= cells.Owned?[group] ?? isCell;
            if (curved is not null && HasBentCell(group))
            {
                LocateBent(group, isCell, positions.AsSpan(3 * target), weights.AsSpan(target));
                target += PerCell;
                continue;
            }

            LoadCorners(group);
            var measures = Vector.ConditionalSelect(isCell, cells.Measures[group], Vector<double>.Zero);
            for (int point = 0; point < PerCell; point++, target++)
            {
                Vector<double> x = default, y = default, z = default;
                for (int vertex = 0; vertex < vertices; vertex++)
                {
                    var share = new Vector<double>(rule.Barycentric[(point * vertices) + vertex]);
                    x += share * corners[3 * vertex];
                    y += share * corners[(3 * vertex) + 1];
                    z += share * corners[(3 * vertex) + 2];
                }

                (positions[3 * target], positions[(3 * target) + 1], positions[(3 * target) + 2]) = (x, y, z);
                weights[target] = measures * rule.Weights[point];
            }
        }
    }

    /// <summary>Gives the value of a function of the space at each point of a block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Interpolate(int block, ReadOnlySpan<double> function, Vector<double>[] values)
    {
        int count = dofs.PerCell, stride = basis.Length / PerCell;
        ReadOnlySpan<int> places = PlacesIn(block);
        Span<double> lanes = MemoryMarshal.Cast<Vector<double>, double>(local.AsSpan());
        for (int i = 0; i < places.Length; i++)
        {
            lanes[i] = function[places[i]];
        }

        (double[] table, Vector<double>[] gathered) = (basis, local);
        for (int group = 0, groups = GroupsIn(block), target = 0; group < groups; group++)
        {
            for (int start = 0; start < table.Length; start += stride)
            {
                Vector<double> sum = default;
                for (int dof = 0; dof < count; dof++)
                {
                    sum += gathered[(group * count) + dof] * table[start + dof];
                }

                values[target++] = sum;
            }
        }
    }

    /// <summary>Adds, for each basis function, the integral over a block of its product with some values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddMoments(int block, Vector<double>[] weights, Vector<double>[] values, Span<double> moments)
    {
        int stride = basis.Length / PerCell;
        ReadOnlySpan<int> places = PlacesIn(block);
        for (int row = 0; row < places.Length / Width; row++)
        {
            (int group, int dof) = Math.DivRem(row, dofs.PerCell);
            Vector<double> sum = default;
            for (int point = 0, first = group * PerCell; point < PerCell; point++)
            {
                sum += weights[first + point] * values[first + point] * basis[(point * stride) + dof];
            }

            for (int lane = 0; lane < Width; lane++)
            {
                moments[places[(row * Width) + lane]] += sum[lane];
            }
        }
    }

    private bool HasBentCell(int group)
    {
        bool isBent = false;
        for (int lane = 0; lane < Width; lane++)
        {
            isBent |= mesh.IsBent(cells.Cell((group * Width) + lane));
        }

        return isBent;
    }

    private void LocateBent(int group, Vector<long> isCell, Span<Vector<double>> positions, Span<Vector<double>> weights)
    {
        (CurvedRule points, TangentCells tangents) = curved!.Value;
        tangents.Load(cells, group, 1);
        for (int point = 0; point < PerCell; point++)
        {
            tangents.MoveTo(points, point, facet: null, needsCorners: true);
            tangents.Positions.CopyTo(positions[(3 * point)..]);
            weights[point] = Vector.ConditionalSelect(isCell, tangents.Geometry[0], Vector<double>.Zero) * rule.Weights[point];
        }
    }

    private int GroupsIn(int block) => Math.Min(GroupsPerBlock, cells.Groups - (block * GroupsPerBlock));

    private ReadOnlySpan<int> PlacesIn(int block) =>
        dofs.Places.AsSpan(block * GroupsPerBlock * dofs.PerCell * Width, GroupsIn(block) * dofs.PerCell * Width);

    // A table of all corners would take more memory than all the vectors of a step.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LoadCorners(int group)
    {
        int vertices = mesh.Dimension + 1;
        (int[] cellVertices, double[] coordinates) = (mesh.Cells, mesh.Coordinates);
        Span<double> lanes = MemoryMarshal.Cast<Vector<double>, double>(corners.AsSpan());
        for (int lane = 0; lane < Width; lane++)
        {
            for (int vertex = 0, first = cells.Cell((group * Width) + lane) * vertices; vertex < vertices; vertex++)
            {
                int source = 3 * cellVertices[first + vertex], target = (3 * vertex * Width) + lane;
                lanes[target] = coordinates[source];
                lanes[target + Width] = coordinates[source + 1];
                lanes[target + (2 * Width)] = coordinates[source + 2];
            }
        }
    }
}
