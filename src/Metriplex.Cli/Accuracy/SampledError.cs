using System.Numerics;
using System.Runtime.CompilerServices;
using Metriplex.Assemblers;
using Metriplex.Cli.Formulas;

namespace Metriplex.Cli.Accuracy;

/// <summary>The error against any formula, by quadrature at each step.</summary>
internal sealed class SampledError : IFieldError
{
    private readonly SpacePoints sampler;
    private readonly StagedFormula[] formulas;
    private readonly int first;
    private readonly int stride;
    private readonly Vector<double>[] positions;
    private readonly Vector<double>[] exact;
    private readonly Vector<double>[] computed;

    // What does not change with time is kept for as many blocks as the memory allows, and found again for the rest.
    private readonly Block[] kept;
    private readonly Block scratch;

    /// <param name="sampler">The points.</param>
    /// <param name="formulas">The exact solution, by component.</param>
    /// <param name="first">Where those components start among the space's.</param>
    /// <param name="keptBytes">The memory that may be kept to save time.</param>
    /// <param name="stride">Above 1 for an estimate from every so many blocks.</param>
    public SampledError(SpacePoints sampler, StagedFormula[] formulas, int first, long keptBytes, int stride = 1)
    {
        (this.sampler, this.formulas, this.first, this.stride) = (sampler, formulas, first, stride);
        positions = new Vector<double>[3 * sampler.Capacity];
        exact = new Vector<double>[sampler.Capacity];
        computed = sampler.NewValues();
        scratch = CreateBlock();
        var blockBytes = (scratch.Weights.Length + scratch.Parts.Sum(parts => parts.Length)) * Vector<byte>.Count;
        kept = new Block[Math.Min(sampler.BlockCount, keptBytes / blockBytes)];
        for (var index = 0; index < kept.Length; index++)
        {
            kept[index] = Prepare(index, CreateBlock());
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SquaredNorms Measure(ReadOnlySpan<double> dofs, double time)
    {
        foreach (var formula in formulas)
        {
            formula.SetTime(time);
        }

        Vector<double> error = Vector<double>.Zero, norm = Vector<double>.Zero;
        for (var index = 0; index < sampler.BlockCount; index += stride)
        {
            var block = index < kept.Length ? kept[index] : Prepare(index, scratch);
            var count = sampler.CountIn(index);
            sampler.Interpolate(index, dofs, computed);
            for (var component = 0; component < formulas.Length; component++)
            {
                formulas[component].Evaluate(block.Parts[component], exact, count);
                var own = computed.AsSpan((first + component) * sampler.Capacity, count);
                for (var point = 0; point < own.Length; point++)
                {
                    var (weight, value) = (block.Weights[point], exact[point]);
                    var difference = own[point] - value;
                    error += weight * difference * difference;
                    norm += weight * value * value;
                }
            }
        }

        return new SquaredNorms(sampler.Ranks.Sum(Vector.Sum(error)), sampler.Ranks.Sum(Vector.Sum(norm)));
    }

    private Block CreateBlock() => new(
        new Vector<double>[sampler.Capacity],
        Array.ConvertAll(formulas, formula => new Vector<double>[sampler.Capacity * formula.PositionParts]));

    private Block Prepare(int index, Block block)
    {
        sampler.Locate(index, positions, block.Weights);
        for (var component = 0; component < formulas.Length; component++)
        {
            formulas[component].Prepare(positions, block.Parts[component], sampler.CountIn(index));
        }

        return block;
    }

    private sealed record Block(Vector<double>[] Weights, Vector<double>[][] Parts);
}
