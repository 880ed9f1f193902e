using System.Numerics;
using System.Runtime.InteropServices;
using Metriplex.LinearAlgebra;

namespace Metriplex.Assemblers;

/// <summary>Integrals that compare a user's function of position and component with a space.</summary>
/// <remarks>The function is called on this thread only.</remarks>
internal sealed class SpaceIntegrals(Assembler assembler, DiscreteSpace space, int degree)
{
    private readonly SpacePoints points = new(assembler, space, degree);

    /// <summary>The function's product with each basis function.</summary>
    public DofVector Load(Func<Point, int, double> function)
    {
        DofVector load = space.NewVector();
        Sample(function, points.Components, (block, weights, values) => points.AddMoments(block, weights, values, load.Span));
        space.Layout.AddToOwners(load.Span);
        load.UpdateGhosts();
        return load;
    }

    /// <summary>The L² norm of some components of a function of the space less a given one.</summary>
    public double Distance(DofVector discrete, int first, int count, Func<Point, int, double> function)
    {
        Vector<double>[] computed = points.NewValues();
        double square = 0;
        Sample(function, count, (block, weights, values) =>
        {
            points.Interpolate(block, discrete.Span, computed);
            for (int start = 0, inBlock = points.CountIn(block); start < count * points.Capacity; start += points.Capacity)
            {
                for (int point = 0; point < inBlock; point++)
                {
                    Vector<double> difference = computed[(first * points.Capacity) + start + point] - values[start + point];
                    square += Vector.Dot(weights[point] * difference, difference);
                }
            }
        });
        return Math.Sqrt(space.Layout.Ranks.Sum(square));
    }

    /// <summary>Hands each block's weights, and so many of the function's components there, to a consumer.</summary>
    private void Sample(Func<Point, int, double> function, int count, Action<int, Vector<double>[], Vector<double>[]> consume)
    {
        int width = Vector<double>.Count, stride = points.Capacity * width;
        Vector<double>[] positions = new Vector<double>[3 * points.Capacity], weights = new Vector<double>[points.Capacity];
        Vector<double>[] values = points.NewValues();
        Span<double> coordinates = MemoryMarshal.Cast<Vector<double>, double>(positions.AsSpan());
        Span<double> lanes = MemoryMarshal.Cast<Vector<double>, double>(values.AsSpan());
        for (int block = 0; block < points.BlockCount; block++)
        {
            points.Locate(block, positions, weights);
            for (int index = 0, end = points.CountIn(block) * width; index < end; index++)
            {
                int x = (index / width * 3 * width) + (index % width);
                var position = new Point(coordinates[x], coordinates[x + width], coordinates[x + (2 * width)]);
                for (int component = 0; component < count; component++)
                {
                    lanes[(component * stride) + index] = function(position, component);
                }
            }

            consume(block, weights, values);
        }
    }
}
