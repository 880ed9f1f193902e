using System.Numerics;

namespace Metriplex.Assemblers;

/// <summary><see cref="QuadraturePoints"/> for a space with any number of components, which lie <see cref="Capacity"/> apart.</summary>
internal sealed class SpacePoints
{
    private readonly QuadraturePoints points;
    private readonly SpaceSampler? vectors;
    private readonly int perCell;

    public SpacePoints(Assembler assembler, DiscreteSpace space, int degree, int? groupsPerBlock = null)
    {
        points = new QuadraturePoints(assembler, space, degree, groupsPerBlock);
        double[][] rule = [.. assembler.Rule(degree).Barycentric.Chunk(assembler.Spaces.Mesh.Dimension + 1)];
        (perCell, Ranks) = (rule.Length, space.Layout.Ranks);
        vectors = space.Element.Components > 1 ? new SpaceSampler(assembler.Cells, space, rule) : null;
    }

    /// <summary>Those whose shares of an integral add up to the whole.</summary>
    public Ranks Ranks { get; }

    public int Components => vectors?.Components ?? 1;

    public int GroupsPerBlock => points.GroupsPerBlock;

    public int BlockCount => points.BlockCount;

    /// <inheritdoc cref="QuadraturePoints.Capacity"/>
    public int Capacity => points.Capacity;

    public int CountIn(int block) => points.CountIn(block);

    /// <summary>Room for all components at the points of a block.</summary>
    public Vector<double>[] NewValues() => new Vector<double>[Components * Capacity];

    /// <inheritdoc cref="QuadraturePoints.Locate"/>
    public void Locate(int block, Vector<double>[] positions, Vector<double>[] weights) => points.Locate(block, positions, weights);

    /// <inheritdoc cref="QuadraturePoints.Interpolate"/>
    public void Interpolate(int block, ReadOnlySpan<double> function, Vector<double>[] values)
    {
        if (vectors is null)
        {
            points.Interpolate(block, function, values);
            return;
        }

        for (int first = 0, group = block * GroupsPerBlock, count = CountIn(block); first < count; first += perCell)
        {
            vectors.Evaluate(group++, function, values.AsSpan(first), Capacity);
        }
    }

    /// <inheritdoc cref="QuadraturePoints.AddMoments"/>
    public void AddMoments(int block, Vector<double>[] weights, Vector<double>[] values, Span<double> moments)
    {
        if (vectors is null)
        {
            points.AddMoments(block, weights, values, moments);
            return;
        }

        for (int first = 0, group = block * GroupsPerBlock, count = CountIn(block); first < count; first += perCell)
        {
            vectors.AddMoments(group++, weights.AsSpan(first), values.AsSpan(first), Capacity, moments);
        }
    }
}
