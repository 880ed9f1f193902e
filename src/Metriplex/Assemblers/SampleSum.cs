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
        // Each vector is gathered by the table of the first input that reads it.
        List<DofVector> vectors = [];
        List<int> readers = [];
        WeightedBuffer[] Gathered(WeightedVector[] terms, int input)
        {
            var buffers = new WeightedBuffer[terms.Length];
            for (int term = 0; term < terms.Length; term++)
            {
                if (!vectors.Contains(terms[term].Vector))
                {
                    vectors.Add(terms[term].Vector);
                    readers.Add(input);
                }

                buffers[term] = new WeightedBuffer(vectors.IndexOf(terms[term].Vector), terms[term].Weight);
            }

            return buffers;
        }

        // The first sample writes its outputs where the first sums are kept. So each sum is scaled to give its first term the weight one.
        int outputs = call.Sweeps[0].Outputs.Length;
        List<Target?> sums = [.. Enumerable.Repeat<Target?>(null, outputs)];
        var steps = new BatchSample[samples.Length];
        for (int sample = 0; sample < samples.Length; sample++)
        {
            List<Share> shares = [];
            foreach (Target target in Merged(samples[sample].Targets))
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

            steps[sample] = new BatchSample([.. samples[sample].Inputs.Select(Gathered)], [.. shares]);
        }

        return call with
        {
            Inputs = [.. vectors],
            Targets = [.. sums.Select((target, sum) => target is null ? null : target with { Output = sum }).OfType<Target>()],
            Samples = steps,
            Sweeps = Array.ConvertAll(call.Sweeps, sweep => sweep with
            {
                Inputs = [.. vectors.Select((_, vector) => sweep.Inputs[readers[vector]])],
                Outputs = [.. sums.Select((target, sum) => sweep.Outputs[target?.Output ?? sum])],
            }),
        };
    }

    private static IEnumerable<Target> Merged(Target[] targets) => targets
        .GroupBy(PlaceOf, (place, alike) => place with { Weight = alike.Sum(target => target.Weight) })
        .Where(target => target.Weight != 0);

    private static Target PlaceOf(Target target) => target with { Weight = 1 };
}
