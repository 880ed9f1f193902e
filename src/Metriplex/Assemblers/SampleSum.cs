using Metriplex.LinearAlgebra;

namespace Metriplex.Assemblers;

/// <summary>One evaluation of a kernel: each input as a combination of vectors, and the places that its outputs are added to.</summary>
internal sealed record KernelSample(WeightedVector[][] Inputs, Target[] Targets);

/// <summary>A buffer of a batch, times a weight.</summary>
internal sealed record WeightedBuffer(int Index, double Weight);

/// <summary>Adds one output of a sample, times a weight, to a sum; or starts the sum with it.</summary>
internal sealed record Share(int Output, int Sum, double Weight, bool IsFirst);

/// <summary>How a batch forms the inputs of one sample from what it has gathered, and where that sample's outputs go.</summary>
internal sealed record BatchSample(WeightedBuffer[][] Inputs, Share[] Shares);

/// <summary>Joins the samples of a kernel along a path into one call, which gathers each vector once and scatters each sum once.</summary>
internal static class SampleSum
{
    /// <summary>Whether some samples add to the same place. If none do, joining them saves no scatter.</summary>
    public static bool Pays(KernelSample[] samples)
    {
        Target[] places = [.. samples.SelectMany(sample => sample.Targets).Select(PlaceOf)];
        return samples.Length > 1 && places.Distinct().Count() < places.Length;
    }

    /// <summary>The call for all samples, given one whose sweeps have the tables of the kernel's own inputs and outputs.</summary>
    public static KernelCall Join(KernelCall call, KernelSample[] samples)
    {
        List<DofVector> vectors = [];
        List<int> readers = [];
        for (int input = 0; input < samples[0].Inputs.Length; input++)
        {
            foreach (DofVector vector in samples.SelectMany(sample => sample.Inputs[input].Select(term => term.Vector)).Except(vectors).ToArray())
            {
                vectors.Add(vector);
                readers.Add(input);
            }
        }

        // The first sample writes its outputs where the first sums are kept. So each sum is scaled to give its first term the weight one.
        int outputs = call.Sweeps[0].Outputs.Length;
        List<Target?> sums = [.. Enumerable.Repeat<Target?>(null, outputs)];
        var steps = new BatchSample[samples.Length];
        for (int sample = 0; sample < samples.Length; sample++)
        {
            List<Share> shares = [];
            foreach (Target target in samples[sample].Targets.Where(target => target.Weight != 0))
            {
                int sum = sums.FindIndex(known => known is not null && PlaceOf(known) == PlaceOf(target));
                if (sum >= 0)
                {
                    shares.Add(new Share(target.Output, sum, target.Weight / sums[sum]!.Weight, IsFirst: false));
                }
                else if (sample == 0 && sums[target.Output] is null)
                {
                    sums[target.Output] = target;
                }
                else
                {
                    shares.Add(new Share(target.Output, sums.Count, 1, IsFirst: true));
                    sums.Add(target);
                }
            }

            steps[sample] = new BatchSample(
                Array.ConvertAll(samples[sample].Inputs, terms => terms.Select(term => new WeightedBuffer(vectors.IndexOf(term.Vector), term.Weight)).ToArray()),
                [.. shares]);
        }

        return call with
        {
            Inputs = [.. vectors],
            Targets = [.. sums.Select((target, sum) => target is null ? null : target with { Output = sum }).OfType<Target>()],
            Samples = steps,
            Sweeps = Array.ConvertAll(call.Sweeps, sweep => sweep with
            {
                Inputs = [.. readers.Select(input => sweep.Inputs[input])],
                Outputs = [.. sums.Select((target, sum) => sweep.Outputs[target?.Output ?? sum])],
            }),
        };
    }

    private static Target PlaceOf(Target target) => target with { Weight = 1 };
}
