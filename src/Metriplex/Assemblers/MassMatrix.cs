using System.Numerics;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;

namespace Metriplex.Assemblers;

/// <summary>The matrix of ∫ u v on one space, which is that space's inner product, and solves with it.</summary>
internal sealed class MassMatrix
{
    private const int MostIterations = 2000;
    private const double Tolerance = 1e-15;

    // Below this, numbers lose digits to underflow, so a function counts as zero.
    private const double Underflow = 1e-280;

    private readonly DiscreteSpace space;

    public MassMatrix(DiscreteSpace space, SparseMatrix matrix)
    {
        (this.space, Matrix, Diagonal) = (space, matrix, space.NewVector());
        for (int dof = 0; dof < Diagonal.Length; dof++)
        {
            Diagonal[dof] = matrix.Values[matrix.Pattern.Diagonal[dof]];
        }

        TypicalDiagonal = Diagonal.MaxNorm();
    }

    public SparseMatrix Matrix { get; }

    public DofVector Diagonal { get; }

    /// <summary>The weight of a boundary equation x = g, which puts it on the scale of the others.</summary>
    public double TypicalDiagonal { get; }

    /// <summary>The measure of the mesh.</summary>
    public double Volume => Matrix.Quadratic(space.One);

    /// <summary>Computes the element matrices. With the identity mapping each is that of the reference cell, times a measure.</summary>
    public static CellKernel Kernel(DiscreteSpace space, QuadratureTables rule)
    {
        int stride = CellGeometry.Stride(space.Functions.Mesh.Dimension);
        double[] reference = OnReferenceCell(space, rule);

        // Bent cells come with one point at a time.
        return (in batch) => Scale(batch, ReferenceEquals(batch.Tables, rule) ? reference : OnReferenceCell(space, batch.Tables), stride);
    }

    private static double[] OnReferenceCell(DiscreteSpace space, QuadratureTables rule)
    {
        int count = space.Element.DofCount;
        double[] basis = rule.Bases[space.Index], reference = new double[count * count];
        for (int point = 0; point < rule.Weights.Length; point++)
        {
            int start = point * basis.Length / rule.Weights.Length;
            for (int i = 0; i < reference.Length; i++)
            {
                reference[i] += rule.Weights[point] * (basis[start + (i / count)] * basis[start + (i % count)]);
            }
        }

        return reference;
    }

    /// <summary>The L² norm. To keep squares in range, x is first scaled into a temporary, which may be x itself.</summary>
    public double Norm(DofVector x, DofVector temporary)
    {
        double unit = x.MaxNorm();
        if (unit < Underflow)
        {
            return 0;
        }

        temporary.Set(1 / unit, x);
        return unit * Math.Sqrt(Matrix.Quadratic(temporary));
    }

    /// <summary>Solves M x = b, except at the Dirichlet degrees of freedom, where x keeps its values.</summary>
    /// <remarks>Scaled by its diagonal, M is well conditioned on any mesh, so conjugate gradients need no factorisation.</remarks>
    public void Solve(DofVector rightSide, DofVector x, int[] dirichlet)
    {
        DofVector residual = space.NewVector(), scaled = space.NewVector(), direction = space.NewVector(), product = space.NewVector();
        x.UpdateGhosts();
        residual.CopyFrom(rightSide);
        Matrix.MultiplyAdd(-1, x, residual);
        residual.Zero(dirichlet);
        double size = residual.MaxNorm(), previous = double.PositiveInfinity, goal = 0;
        if (size == 0)
        {
            return;
        }

        residual.Set(1 / size, residual);
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            Divide(residual.Span, Diagonal.Span, scaled.Span);
            double energy = residual.Dot(scaled);
            goal = iteration == 0 ? Tolerance * Tolerance * energy : goal;
            if (energy <= goal)
            {
                return;
            }

            direction.Set(1, scaled, energy / previous, direction);
            direction.UpdateGhosts();
            Matrix.Multiply(direction, product);
            product.Zero(dirichlet);
            double length = energy / direction.Dot(product);
            x.Add(length * size, direction);
            residual.Add(-length, product);
            previous = energy;
            if (double.IsNaN(length))
            {
                return;
            }
        }
    }

    private static void Divide(ReadOnlySpan<double> dividends, ReadOnlySpan<double> divisors, Span<double> quotients)
    {
        for (int i = 0; i < quotients.Length; i++)
        {
            quotients[i] = dividends[i] / divisors[i];
        }
    }

    private static void Scale(in CellBatch batch, double[] reference, int geometryStride)
    {
        Span<Vector<double>> matrices = batch.Output(0);
        for (int group = 0; group < batch.Groups; group++)
        {
            Vector<double> measure = batch.Geometry[group * geometryStride];
            for (int i = 0; i < reference.Length; i++)
            {
                matrices[(group * reference.Length) + i] = measure * reference[i];
            }
        }
    }
}
