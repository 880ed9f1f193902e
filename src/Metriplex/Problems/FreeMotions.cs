using Metriplex.LinearAlgebra;
using Metriplex.Solvers;
using Metriplex.Spaces;

namespace Metriplex.Problems;

/// <summary>Finds the constants of coupled scalars, or the rigid motions of a vector, that an operator and its sides leave free.</summary>
/// <remarks>A motion that the space lacks, such as a rotation across a periodic seam, is strained there and drops out.</remarks>
internal sealed class FreeMotions
{
    /// <summary>A motion that crosses curved rollers at a smaller angle slides along them: the nodes' normals are no more exact.</summary>
    public const double Sliding = 1e-3;

    // What assembly leaves of a row's terms where they should cancel.
    private const double RoundOff = 4e-14;

    // The energy of a misfit is its square, so a smaller one than this holds nothing in double precision.
    private const double Misfit = 1e-7;

    // The misfit of a seam is measured from one pair of its nodes, which has a misfit too, and it moves the axis.
    private const double SeamMargin = 4;

    private readonly VectorSpace space;
    private readonly FixedValues fixedValues;
    private readonly DofLayout layout;
    private readonly Body[] bodies;

    // By degree of freedom, then candidate. One table serves all bodies, since no matrix couples them.
    private readonly double[] candidates;
    private readonly int count;

    public FreeMotions(VectorSpace space, FixedValues fixedValues, DofLayout layout)
    {
        (this.space, this.fixedValues, this.layout) = (space, fixedValues, layout);
        int components = space.Components;
        Point[] axes = !space.IsVector || components == 1 ? [] : components == 2 ? [new(0, 0, 1)] : [new(1), new(0, 1), new(0, 0, 1)];
        count = components + axes.Length;
        candidates = new double[checked(space.DofCount * count)];
        ILookup<int, int> byBody = Enumerable.Range(0, space.DofCount).ToLookup(dof => space.Nodes.ComponentOf[dof / components]);
        bodies = [.. Enumerable.Range(0, space.Nodes.ComponentCount).Select(body => Measure([.. byBody[body]]))];
        foreach (Body body in bodies)
        {
            foreach (int dof in body.Dofs)
            {
                Point arm = space.Position(dof).Minus(body.Centre).Times(1 / body.Radius);
                for (int index = 0; index < count; index++)
                {
                    candidates[(dof * count) + index] = !space.IsVector ? (dof % components == index ? 1 : 0)
                        : space.Direction(dof).Dot(index < components ? VectorSpace.Axis(index) : axes[index - components].Cross(arm));
                }
            }
        }
    }

    /// <summary>Whether any side fixes just the normal component.</summary>
    public bool HasRollers => Array.Exists(bodies, body => body.RollerShare > 0);

    /// <summary>Null if the transpose has more or fewer of them, so that no such vector makes a right side solvable.</summary>
    public ComponentModes[]? Find(SparseMatrix matrix, double sliding)
    {
        double[][][] right = NullVectors(matrix.Pattern, matrix.Values, sliding);
        double[][][] left = matrix.IsSymmetric ? right : NullVectors(matrix.Pattern, matrix.TransposedValues(), sliding);
        ComponentModes[] modes = [.. bodies.Select((body, index) => new ComponentModes(body.Dofs, right[index], left[index]))];
        return Array.TrueForAll(modes, own => own.Right.Length == own.Left.Length) ? modes : null;
    }

    private (Point Centre, double Radius) Extent(int[] dofs)
    {
        Point[] own = [.. dofs.Where(layout.Owns).Select(space.Position)];
        Point[] corners = layout.Ranks.Concatenate<Point>(own.Length > 0 ? [own.Aggregate(Point.Min), own.Aggregate(Point.Max)] : []);
        Point low = corners.Aggregate(Point.Min), high = corners.Aggregate(Point.Max);
        return (low.Plus(high).Times(0.5), high.Minus(low).Length / 2);
    }

    private bool IsOnRoller(int dof) => fixedValues.Holds(dof) && fixedValues.SideAt(dof).IsNormal;

    private Body Measure(int[] dofs)
    {
        (Point centre, double radius) = Extent(dofs);
        int[] rollers = Array.FindAll(dofs, IsOnRoller);
        return new Body(dofs, centre, radius > 0 ? radius : 1, layout.OwnsAny(rollers) && radius > 0 ? Extent(rollers).Radius / radius : 0);
    }

    private double[][][] NullVectors(SparsityPattern pattern, double[] values, double sliding)
    {
        double[] units = ComponentUnits.Of(pattern, values, space.IsVector ? 1 : space.Components, layout);
        return Array.ConvertAll(bodies, body =>
        {
            // Each column has a candidate's defects, in units of what is allowed, and below them its values.
            int size = body.Dofs.Length;
            List<double[]> columns = [.. Enumerable.Range(0, count).Select(_ => new double[2 * size])];
            double[] defects = new double[count];
            foreach ((int place, int dof) in body.Dofs.Index())
            {
                bool isFixed = fixedValues.Holds(dof);
                ReadOnlySpan<double> own = candidates.AsSpan(dof * count, count);
                double allowed = !isFixed ? Noise(body, dof) * Apply(pattern, values, units, dof, defects)
                    : Math.Max(Noise(body, dof) + Misfit, IsOnRoller(dof) ? sliding * body.RollerShare : 0);
                for (int index = 0; index < count; index++)
                {
                    columns[index][place] = allowed > 0 && layout.Owns(dof) ? (isFixed ? own[index] : defects[index]) / allowed : 0;
                    columns[index][size + place] = isFixed ? 0 : own[index];
                }
            }

            ColumnElimination.Reduce(columns, size, negligible: 1, layout.Ranks);

            // Some may be zero, as the rotation of a straight line about itself is.
            return ColumnElimination.Reduce(columns.ConvertAll(column => column[size..]), size, Misfit, layout.Ranks)
                .Select(vector => vector.Select((value, place) => value * units[place % units.Length]).ToArray()).ToArray();
        });
    }

    /// <summary>Errors of position show in a rotation: rounding far from the origin, and the misfit of a seam's two sides.</summary>
    private double Noise(Body body, int dof) => (RoundOff * (space.IsVector ? Math.Max(1, body.Centre.Length / body.Radius) : 1))
        + (space.Images?.IsBesideTurn(dof / space.Components) == true ? SeamMargin * space.Images.Misfit / body.Radius : 0);

    /// <summary>Multiplies one row by each candidate, and gives the sum of the row's magnitudes.</summary>
    private double Apply(SparsityPattern pattern, double[] values, double[] units, int row, double[] products)
    {
        Array.Clear(products);
        double size = 0;
        for (int entry = pattern.RowStart[row]; entry < pattern.RowStart[row + 1]; entry++)
        {
            int column = pattern.Columns[entry];
            double value = values[entry] * units[column % units.Length];
            size += Math.Abs(value);
            for (int index = 0; index < products.Length; index++)
            {
                products[index] += value * candidates[(column * count) + index];
            }
        }

        return size;
    }

    /// <summary>A connected component of the mesh, with the share of its radius that the sides with a fixed normal span.</summary>
    private sealed record Body(int[] Dofs, Point Centre, double Radius, double RollerShare);
}
