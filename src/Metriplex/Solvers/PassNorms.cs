using Metriplex.LinearAlgebra;

namespace Metriplex.Solvers;

/// <summary>The largest values in each block of a pass's unknowns, changes and residuals, each measured once.</summary>
/// <remarks>A process by itself measures only what is asked for. Several measure all at once, which takes one reduction.</remarks>
internal sealed class PassNorms(BlockVector unknowns)
{
    private const double Unknown = -1;

    private readonly BlockVector[] vectors = [unknowns, unknowns, unknowns];
    private readonly double[] norms = new double[3 * unknowns.Blocks.Length];

    public void BeginPass(BlockVector changes, BlockVector residuals)
    {
        (vectors[1], vectors[2]) = (changes, residuals);
        for (int index = 0; index < norms.Length; index++)
        {
            norms[index] = unknowns.Layout.HasGhosts ? vectors[index % 3].Blocks[index / 3].ShareOfMaxNorm() : Unknown;
        }

        unknowns.Layout.Ranks.Max(norms);
    }

    public double OfUnknown(int block) => Of(0, block);

    public double OfChange(int block) => Of(1, block);

    public double OfResidual(int block) => Of(2, block);

    private double Of(int vector, int block)
    {
        ref double norm = ref norms[(3 * block) + vector];
        return norm = norm == Unknown ? vectors[vector].Blocks[block].MaxNorm() : norm;
    }
}
