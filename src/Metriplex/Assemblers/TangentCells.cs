using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Metriplex.Assemblers;

/// <summary>The straight cells that are tangent to some groups of bent cells at one point, laid out as kernels read them.</summary>
/// <remarks>They are computed as needed. Tables for every point would take more memory than the matrices.</remarks>
internal sealed class TangentCells
{
    private readonly Mesh mesh;
    private readonly int dimension;
    private readonly int perGroup;

    // For each group: the first corner, the edges from it, and the offsets of the bends.
    private readonly Triple[] nodes;
    private int groups;

    public TangentCells(Mesh mesh, int capacity)
    {
        (this.mesh, dimension) = (mesh, mesh.Dimension);
        perGroup = dimension + 1 + mesh.Bends!.Nodes.Length;
        nodes = new Triple[capacity * perGroup];
        Geometry = new Vector<double>[capacity * CellGeometry.Stride(dimension)];
        Measures = new Vector<double>[capacity];
        Corners = new Vector<double>[capacity * CellGeometry.CornerStride(dimension)];
        Normals = new Vector<double>[capacity * dimension];
        Positions = new Vector<double>[capacity * 3];
    }

    public Vector<double>[] Geometry { get; }

    /// <summary>Room for the measures by themselves, which the caller copies.</summary>
    public Vector<double>[] Measures { get; }

    public Vector<double>[] Corners { get; }

    public Vector<double>[] Normals { get; }

    /// <summary>For each group: the three coordinates of the point. They are set with the corners.</summary>
    public Vector<double>[] Positions { get; }

    private static int Width => Vector<double>.Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(CellSet cells, int firstGroup, int count)
    {
        groups = count;
        Span<double> lanes = MemoryMarshal.Cast<Triple, double>(nodes.AsSpan());
        for (int index = 0; index < count * Width; index++)
        {
            int cell = cells.Cell((firstGroup * Width) + index), start = (index / Width * perGroup * 3 * Width) + (index % Width);
            ReadOnlySpan<int> vertices = mesh.Cell(cell);
            ReadOnlySpan<Point> offsets = mesh.Bends!.Offsets(cell);
            Point origin = mesh.Vertex(vertices[0]);
            for (int node = 0; node < perGroup; node++, start += 3 * Width)
            {
                (lanes[start], lanes[start + Width], lanes[start + (2 * Width)]) = node == 0 ? origin
                    : node <= dimension ? mesh.Vertex(vertices[node]).Minus(origin)
                    : offsets.IsEmpty ? default : offsets[node - dimension - 1];
            }
        }
    }

    /// <summary>Sets the geometry at one point of a rule; on a facet the normals too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MoveTo(CurvedRule rule, int point, int? facet, bool needsCorners)
    {
        int count = perGroup - dimension - 1, stride = CellGeometry.Stride(dimension);
        ReadOnlySpan<double> basis = rule.BendBases[point];
        for (int group = 0; group < groups; group++)
        {
            ReadOnlySpan<Triple> cell = nodes.AsSpan(group * perGroup, perGroup), offsets = cell[(dimension + 1)..];
            Triple a = Combine(cell[1], offsets, basis[count..]);
            Triple b = dimension > 1 ? Combine(cell[2], offsets, basis[(2 * count)..]) : default;
            Triple c = dimension > 2 ? Combine(cell[3], offsets, basis[(3 * count)..]) : default;
            Span<Vector<double>> geometry = Geometry.AsSpan(group * stride, stride);
            Shape(a, b, c, geometry);
            if (facet is { } corner)
            {
                Facet(corner, geometry, Normals.AsSpan(group * dimension, dimension));
            }

            if (needsCorners)
            {
                double[] barycentric = rule.Points[point].Barycentric;
                Triple position = Combine(Combine(cell[0], cell[1..(dimension + 1)], barycentric.AsSpan(1)), offsets, basis);
                Place(group, position, [a, b, c], barycentric);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Triple Combine(Triple sum, ReadOnlySpan<Triple> terms, ReadOnlySpan<double> weights)
    {
        for (int i = 0; i < terms.Length; i++)
        {
            sum = sum.Plus(terms[i], new Vector<double>(weights[i]));
        }

        return sum;
    }

    // The formulas are those of CellGeometry, in lanes.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Shape(in Triple a, in Triple b, in Triple c, Span<Vector<double>> geometry)
    {
        if (dimension == 1)
        {
            geometry[0] = Vector.SquareRoot(a.Dot(a));
            geometry[1] = Vector<double>.One / geometry[0];
        }
        else if (dimension == 3)
        {
            Vector<double> volume = a.Dot(b.Cross(c)), inverse = Vector<double>.One / volume;
            geometry[0] = Vector.Abs(volume) * (1.0 / 6);
            (geometry[1], geometry[2], geometry[3]) = b.Cross(c).Times(inverse);
            (geometry[4], geometry[5], geometry[6]) = c.Cross(a).Times(inverse);
            (geometry[7], geometry[8], geometry[9]) = a.Cross(b).Times(inverse);
        }
        else if (mesh.IsSurface)
        {
            Triple normal = a.Cross(b);
            Vector<double> length = Vector.SquareRoot(a.Dot(a)), area = Vector.SquareRoot(normal.Dot(normal));
            Vector<double> inverse = Vector<double>.One / (length * area);
            (geometry[0], geometry[1], geometry[2]) = (area * 0.5, area * inverse, -a.Dot(b) * inverse);
            (geometry[3], geometry[4]) = (Vector<double>.Zero, length * length * inverse);
        }
        else
        {
            Vector<double> area = (a.X * b.Y) - (a.Y * b.X), inverse = Vector<double>.One / area;
            geometry[0] = Vector.Abs(area) * 0.5;
            (geometry[1], geometry[2], geometry[3], geometry[4]) = (b.Y * inverse, -b.X * inverse, -a.Y * inverse, a.X * inverse);
        }
    }

    private void Facet(int corner, Span<Vector<double>> geometry, Span<Vector<double>> normal)
    {
        Vector<double> square = default;
        for (int axis = 0; axis < dimension; axis++)
        {
            normal[axis] = corner == 0 ? default : -geometry[1 + ((corner - 1) * dimension) + axis];
            for (int reference = 0; corner == 0 && reference < dimension; reference++)
            {
                normal[axis] += geometry[1 + (reference * dimension) + axis];
            }

            square += normal[axis] * normal[axis];
        }

        Vector<double> slope = Vector.SquareRoot(square);
        geometry[0] *= slope * dimension;
        for (int axis = 0; axis < dimension; axis++)
        {
            normal[axis] /= slope;
        }
    }

    private void Place(int group, Triple position, ReadOnlySpan<Triple> tangents, double[] barycentric)
    {
        (Positions[3 * group], Positions[(3 * group) + 1], Positions[(3 * group) + 2]) = position;
        Triple origin = position;
        for (int reference = 0; reference < dimension; reference++)
        {
            origin = origin.Plus(tangents[reference], new Vector<double>(-barycentric[reference + 1]));
        }

        for (int corner = 0, count = dimension + 1, place = group * 3 * count; corner < count; corner++, place++)
        {
            (Corners[place], Corners[place + count], Corners[place + (2 * count)]) =
                corner == 0 ? origin : origin.Plus(tangents[corner - 1], Vector<double>.One);
        }
    }

    /// <summary>A vector in space for each lane.</summary>
    private readonly record struct Triple(Vector<double> X, Vector<double> Y, Vector<double> Z)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Triple Plus(in Triple other, Vector<double> times) =>
            new(X + (other.X * times), Y + (other.Y * times), Z + (other.Z * times));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Triple Times(Vector<double> factor) => new(X * factor, Y * factor, Z * factor);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<double> Dot(in Triple other) => (X * other.X) + (Y * other.Y) + (Z * other.Z);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Triple Cross(in Triple other) =>
            new((Y * other.Z) - (Z * other.Y), (Z * other.X) - (X * other.Z), (X * other.Y) - (Y * other.X));
    }
}
