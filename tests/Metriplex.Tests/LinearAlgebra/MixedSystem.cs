using Metriplex.LinearAlgebra;

namespace Metriplex.Tests.LinearAlgebra;

/// <summary>The matrix of an implicit step of a system in several spaces, for any size of step.</summary>
internal sealed class MixedSystem
{
    private readonly TestSpaces box;
    private readonly TestSpace[] spaces;
    private readonly List<(int Row, int Column, double[] Values, double Weight, bool IsTimed)> terms = [];
    private readonly List<(int Block, int[] Dofs)> held = [];

    private MixedSystem(TestSpaces box, params TestSpace[] spaces)
    {
        (this.box, this.spaces, Matrix, IsMultiplier) = (box, spaces, box.Matrix(spaces), new bool[spaces.Length]);
    }

    public BlockMatrix Matrix { get; }

    public bool[] IsMultiplier { get; }

    /// <summary>Whether a multiplier's free constant is pinned.</summary>
    public bool IsPinned { get; set; } = true;

    /// <summary>
    /// Taylor–Hood elements between walls, with viscosity and convection, and a velocity in one block or in one for each axis.
    /// </summary>
    public static MixedSystem Flow(TestSpaces box, int degree, bool interleaved = true, double viscosity = 0.01)
    {
        var blocks = interleaved ? 1 : box.Dimension;
        var (velocity, pressure) = (box.Lagrange(degree, box.Dimension / blocks), box.Lagrange(degree - 1));
        var system = new MixedSystem(box, [.. Enumerable.Repeat(velocity, blocks), pressure]);
        var mass = box.Form(velocity, velocity, Mass);
        var transport = box.Form(velocity, velocity, (v, u) => viscosity * Strain(v, u) + Convection(v, u));
        for (var axis = 0; axis < blocks; axis++)
        {
            system.terms.AddRange((axis, axis, mass, 1, false), (axis, axis, transport, 1, true));
            system.Constrain(axis, blocks, (v, q) => q.Value[0] * (interleaved ? v.Divergence : v.Gradient[axis]));
            system.held.Add((axis, velocity.Boundary));
        }

        return system;
    }

    /// <summary>Two stages, each with a velocity, a mixed variable that is its projection, and a multiplier for either.</summary>
    public static MixedSystem StagedFlow(TestSpaces box)
    {
        var (velocity, pressure) = (box.Lagrange(2, box.Dimension), box.Lagrange(1));
        var system = new MixedSystem(box, [.. Enumerable.Repeat(velocity, 4), .. Enumerable.Repeat(pressure, 4)]);
        var mass = box.Form(velocity, velocity, Mass);
        var transport = box.Form(velocity, velocity, (v, u) => 0.01 * Strain(v, u) + Convection(v, u));
        for (var k = 0; k < 4; k++)
        {
            var (stage, other) = Math.DivRem(k, 2);
            var gauss = 0.25 + (stage - other) * Math.Sqrt(3) / 6;
            system.terms.AddRange((k, k, mass, 1, false), (2 + stage, other, mass, -gauss, false));
            system.terms.AddRange(k < 2 ? [(k, 2 + k, transport, 1, true)] : []);
            system.Constrain(k, 4 + k, (v, q) => q.Value[0] * v.Divergence);
            system.held.Add((k, velocity.Boundary));
        }

        return system;
    }

    /// <summary>Fluxes between walls, with a pressure in each cell.</summary>
    public static MixedSystem Darcy(TestSpaces box)
    {
        var system = new MixedSystem(box, box.Facets(), box.Constants());
        system.Add(0, 0, Mass);
        system.Add(0, 0, (v, u) => Mass(v, u) + v.Value[0] * u.Value[1] - v.Value[1] * u.Value[0], isTimed: true);
        system.Constrain(0, 1, (v, q) => q.Value[0] * v.Divergence);
        system.held.Add((0, system.spaces[0].Boundary));
        return system;
    }

    /// <summary>Diffusion whose integral one number holds. For long steps the block of the diffusion is singular by itself.</summary>
    public static MixedSystem HeldIntegral(TestSpaces box)
    {
        var system = new MixedSystem(box, box.Lagrange(1), box.Number()) { IsPinned = false };
        system.Add(0, 0, Mass);
        system.Add(0, 0, Strain, isTimed: true);
        system.Constrain(0, 1, Mass);
        return system;
    }

    public static MixedSystem Maxwell(TestSpaces box)
    {
        var isSolid = box.Dimension == 3;
        var system = new MixedSystem(box, box.Edges(), isSolid ? box.Facets() : box.Constants());
        double Curl(Shape e, Shape b) =>
            isSolid ? e.Curl(0) * b.Value[0] + e.Curl(1) * b.Value[1] + e.Curl(2) * b.Value[2] : e.Curl(2) * b.Value[0];
        system.Add(0, 0, Mass);
        system.Add(1, 1, Mass);
        system.Add(0, 1, (e, b) => -Curl(e, b), isTimed: true);
        system.Add(1, 0, (b, e) => Curl(e, b), isTimed: true);
        system.held.Add((0, system.spaces[0].Boundary));
        return system;
    }

    /// <summary>Velocity, depth and vorticity.</summary>
    public static MixedSystem ShallowWater(TestSpaces box)
    {
        var system = new MixedSystem(box, box.Facets(), box.Constants(), box.Lagrange(1));
        Array.ForEach([0, 1, 2], block => system.Add(block, block, Mass));
        system.Add(0, 0, (v, u) => v.Value[1] * u.Value[0] - v.Value[0] * u.Value[1], isTimed: true);
        system.Add(0, 1, (v, h) => -v.Divergence * h.Value[0], isTimed: true);
        system.Add(0, 2, (v, q) => 0.1 * v.Value[1] * q.Value[0], isTimed: true);
        system.Add(1, 0, (h, u) => u.Divergence * h.Value[0], isTimed: true);
        system.Add(2, 0, (q, u) => q.Gradient[0] * u.Value[1] - q.Gradient[1] * u.Value[0]);
        system.held.Add((0, system.spaces[0].Boundary));
        return system;
    }

    /// <summary>Displacement and momentum, or with one block the displacement alone.</summary>
    public static MixedSystem Elasticity(TestSpaces box, int blocks = 2)
    {
        var space = box.Lagrange(2, box.Dimension);
        var system = new MixedSystem(box, [.. Enumerable.Repeat(space, blocks)]);
        var mass = box.Form(space, space, Mass);
        system.Add(blocks - 1, 0, (v, u) => Strain(v, u) + 2 * v.Divergence * u.Divergence, isTimed: true);
        system.terms.AddRange(Enumerable.Range(0, blocks).Select(block => (block, block, mass, 1.0, false)));
        system.terms.AddRange(blocks > 1 ? [(0, 1, mass, -1, true)] : []);
        system.held.AddRange(Enumerable.Range(0, blocks).Select(block => (block, space.Boundary[..(space.Boundary.Length / 4)])));
        return system;
    }

    /// <summary>Sets the matrix. The rows and the columns of each block may have units of their own.</summary>
    public BlockMatrix Assemble(double step, Func<int, double>? rowUnit = null, Func<int, double>? columnUnit = null)
    {
        Matrix.Clear();
        foreach (var (row, column, values, weight, isTimed) in terms)
        {
            Matrix[row, column]
                .Add(weight * (isTimed ? step : 1) * (rowUnit?.Invoke(row) ?? 1) * (columnUnit?.Invoke(column) ?? 1), values);
        }

        var pins = Enumerable.Range(0, spaces.Length).Where(block => IsPinned && IsMultiplier[block]).Select(block => (block, (int[])[0]));
        foreach (var (block, dofs) in held.Concat(pins))
        {
            Array.ForEach(dofs, dof => Matrix.ReplaceRow(block, dof, block, 1));
        }

        return Matrix;
    }

    public double[] MassOf(int block) => box.Form(spaces[block], spaces[block], Mass);

    public BlockVector NewVector(ComputeContext context) => new(context, [.. spaces.Select(space => new DofLayout(context, space.Count))]);

    /// <summary>The product with a vector, and the sum of the magnitudes of its terms.</summary>
    public (double[] Product, double[] Terms) Multiply(double[] x)
    {
        var (starts, product, sizes) = (Matrix.Pattern.Starts, new double[x.Length], new double[x.Length]);
        for (var k = 0; k < spaces.Length * spaces.Length; k++)
        {
            var (row, column) = Math.DivRem(k, spaces.Length);
            var block = Matrix[row, column];
            for (int dof = 0, entry = 0; dof < block.Pattern.Count; dof++)
            {
                foreach (var other in block.Pattern.Row(dof))
                {
                    var term = block[entry++] * x[starts[column] + other];
                    product[starts[row] + dof] += term;
                    sizes[starts[row] + dof] += Math.Abs(term);
                }
            }
        }

        return (product, sizes);
    }

    /// <summary>The least relative change of the entries that would make x the solution, after Oettli and Prager.</summary>
    public double BackwardError(double[] x, double[] rightSide)
    {
        var (product, sizes) = Multiply(x);
        return rightSide.Select((load, row) => Math.Abs(load - product[row]) / (sizes[row] + Math.Abs(load))).Aggregate(Math.Max);
    }

    private static double Mass(Shape v, Shape u) => v.Value[0] * u.Value[0] + v.Value[1] * u.Value[1] + v.Value[2] * u.Value[2];

    private static double Strain(Shape v, Shape u)
    {
        var sum = 0.0;
        for (var k = 0; k < 9; k++)
        {
            sum += v.Gradient[k] * (u.Gradient[k] + u.Gradient[k % 3 * 3 + k / 3]);
        }

        return sum;
    }

    private static double Convection(Shape v, Shape u)
    {
        var sum = 0.0;
        for (var k = 0; k < 3; k++)
        {
            sum += v.Value[k] * (u.Gradient[3 * k] + 0.6 * u.Gradient[3 * k + 1] - 0.3 * u.Gradient[3 * k + 2]);
        }

        return sum;
    }

    private void Add(int row, int column, Func<Shape, Shape, double> integrand, bool isTimed = false) =>
        terms.Add((row, column, box.Form(spaces[row], spaces[column], integrand), 1, isTimed));

    /// <summary>The force of the multiplier grows with the step, and its constraint does not.</summary>
    private void Constrain(int block, int multiplier, Func<Shape, Shape, double> integrand)
    {
        IsMultiplier[multiplier] = true;
        Add(block, multiplier, integrand, isTimed: true);
        Add(multiplier, block, (q, u) => integrand(u, q));
    }
}
