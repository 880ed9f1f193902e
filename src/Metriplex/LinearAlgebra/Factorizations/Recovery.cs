using System.Runtime.CompilerServices;

namespace Metriplex.LinearAlgebra.Factorizations;

/// <summary>Finds an eliminated unknown x from the kept ones y, by M x + Σ C y = s.</summary>
/// <remarks>
/// A C that is a multiple of M goes around the solve. So a velocity follows its displacement exactly, however rough the factors of M are.
/// </remarks>
/// <param name="solver">That of M.</param>
/// <param name="dirichlet">The rows, ascending, that have a diagonal in the place of M.</param>
/// <param name="kept">The pattern of the kept unknowns.</param>
internal sealed class Recovery(MassSolver solver, int[] dirichlet, BlockPattern kept)
{
    private const double CostToMultiply = 0.3;
    private const double RoundOff = 1e-12;

    private readonly double[] multiples = new double[kept.Size];
    private readonly PackedBlock?[] remainders = new PackedBlock?[kept.Size];
    private readonly double[] diagonals = new double[dirichlet.Length];

    public MassSolver Solver => solver;

    public double Cost => solver.Cost + (CostToMultiply * solver.Entries);

    /// <summary>Takes the C of a kept unknown, or null for zero. It may change the values.</summary>
    public void SetCoupling(int column, MatrixBlock? coupling)
    {
        // The part that goes around the solve must be the same on all ranks.
        double multiple = coupling is { } whole ? FindMultiple(whole) : 0;
        multiples[column] = solver.Ranks.All(multiple != 0) ? multiple : 0;
        for (int run = 0, first = 0; run <= dirichlet.Length && multiples[column] != 0; run++)
        {
            int[] starts = solver.Mass.Pattern.RowStart;
            int end = run < dirichlet.Length ? starts[dirichlet[run]] : starts[^1];
            coupling!.Value.Values.AsSpan(first..end).Clear();
            first = run < dirichlet.Length ? starts[dirichlet[run] + 1] : end;
        }

        remainders[column] = coupling is { } rest ? PackedBlock.Of(rest, remainders[column]) : null;
    }

    public void SetDiagonals(MatrixBlock own)
    {
        for (int index = 0; index < dirichlet.Length; index++)
        {
            diagonals[index] = own[own.Pattern.Diagonal[dirichlet[index]]];
        }
    }

    /// <summary>Turns s into x.</summary>
    public void Solve(ReadOnlySpan<double> known, Span<double> sum)
    {
        for (int column = 0; column < kept.Size; column++)
        {
            remainders[column]?.Subtract(known[kept.Range(column)], sum);
        }

        for (int index = 0; index < dirichlet.Length; index++)
        {
            sum[dirichlet[index]] /= diagonals[index];
            for (int column = 0; column < kept.Size; column++)
            {
                sum[dirichlet[index]] += multiples[column] == 0 ? 0 : multiples[column] * known[kept.Starts[column] + dirichlet[index]];
            }
        }

        solver.Solve(sum);
        for (int column = 0; column < kept.Size; column++)
        {
            if (multiples[column] != 0)
            {
                Vectors.Add(-multiples[column], known[kept.Range(column)], sum);
            }
        }
    }

    /// <summary>The multiple of M that the free rows of a block are, or else zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double FindMultiple(MatrixBlock block)
    {
        (SparsityPattern pattern, double[] mass) = (solver.Mass.Pattern, solver.Mass.Values);
        if (block.Pattern != pattern)
        {
            return 0;
        }

        double multiple = double.NaN;
        for (int row = 0, next = 0; row < pattern.Count; row++)
        {
            if (next < dirichlet.Length && dirichlet[next] == row)
            {
                next++;
                continue;
            }

            multiple = double.IsNaN(multiple) ? block[pattern.Diagonal[row]] / mass[pattern.Diagonal[row]] : multiple;
            for (int entry = pattern.RowStart[row]; entry < pattern.RowStart[row + 1]; entry++)
            {
                if (!(Math.Abs(block[entry] - (multiple * mass[entry])) <= RoundOff * Math.Abs(multiple * mass[pattern.Diagonal[row]])))
                {
                    return 0;
                }
            }
        }

        return multiple;
    }
}
