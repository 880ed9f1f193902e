using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;

namespace Metriplex.Assemblers;

/// <summary>One worker's copies of a batch's inputs and outputs, and the moves between them and the global arrays.</summary>
internal sealed unsafe class BatchBuffers
{
    private double[] sums = [];
    private double[] sumErrors = [];

    public LaneBuffer[] Inputs { get; private set; } = [];

    public LaneBuffer[] Outputs { get; private set; } = [];

    public LaneBuffer[] Coefficients { get; private set; } = [];

    /// <summary>In a call with several samples: the inputs of one, which are combinations of those gathered.</summary>
    public LaneBuffer[] SampleInputs { get; private set; } = [];

    /// <summary>Likewise its outputs, which are then added to the sums in <see cref="Outputs"/>.</summary>
    public LaneBuffer[] SampleOutputs { get; private set; } = [];

    /// <summary>On bent cells: the outputs at one point of the rule.</summary>
    public LaneBuffer[] Terms { get; private set; } = [];

    /// <summary>On bent cells: their shape at that point.</summary>
    public TangentCells? Tangents { get; private set; }

    public void Reserve(Sweep sweep, bool hasSamples)
    {
        int groups = sweep.Cells.GroupsPerBatch;
        if (sweep.Curved is not null)
        {
            Terms = LaneBuffer.Grow(Terms, sweep.OutputSizes, groups);
            Tangents ??= new TangentCells(sweep.Cells.Mesh, groups);
        }

        if (hasSamples)
        {
            SampleInputs = LaneBuffer.Grow(SampleInputs, sweep.InputSizes, groups);
            SampleOutputs = LaneBuffer.Grow(SampleOutputs, sweep.OutputSizes, groups);
        }

        Coefficients = LaneBuffer.Grow(Coefficients, Array.ConvertAll(sweep.Coefficients, table => table.PerCell), groups);
        Inputs = LaneBuffer.Grow(Inputs, Array.ConvertAll(sweep.Inputs, table => table.PerCell), groups);
        Outputs = LaneBuffer.Grow(Outputs, Array.ConvertAll(sweep.Outputs, table => table.PerCell), groups);
        if (sums.Length < Outputs.Length)
        {
            sums = new double[Outputs.Length];
            sumErrors = new double[Outputs.Length];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Gather(Sweep sweep, DofVector[] vectors, int firstGroup, int groups)
    {
        for (int input = 0, other; input < vectors.Length; input = other + 1)
        {
            // Two inputs of one space share the reading of its degrees of freedom.
            IndexTable table = sweep.Inputs[input];
            other = input + 1 < vectors.Length && ReferenceEquals(sweep.Inputs[input + 1], table) ? input + 1 : input;
            int perGroup = table.PerCell * Vector<double>.Count;
            fixed (int* dofs = &table.Places[firstGroup * perGroup])
            fixed (double* first = vectors[input].Span, second = vectors[other].Span)
            fixed (Vector<double>* firstBuffer = Inputs[input].Span, secondBuffer = Inputs[other].Span)
            {
                if (other > input)
                {
                    Gather(dofs, groups * perGroup, first, (double*)firstBuffer, second, (double*)secondBuffer, both: true);
                }
                else
                {
                    Gather(dofs, groups * perGroup, first, (double*)firstBuffer, null, null, both: false);
                }
            }

            for (int gathered = input; gathered <= other; gathered++)
            {
                table.Rows?.Apply(Inputs[gathered].Span, firstGroup, groups, outer: 1, inner: 1, transposed: false);
            }
        }
    }

    /// <summary>Sets the <see cref="SampleInputs"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FormInputs(Sweep sweep, BatchSample sample, int groups)
    {
        for (int input = 0; input < sample.Inputs.Length; input++)
        {
            WeightedBuffer[] terms = sample.Inputs[input];
            (LaneBuffer result, int length) = (SampleInputs[input], groups * sweep.InputSizes[input]);
            if (terms.Length == 0)
            {
                result.Span.Clear();
                continue;
            }

            WeightedBuffer first = terms[0], second = terms[Math.Min(1, terms.Length - 1)];
            result.Set(first.Weight, Inputs[first.Index], terms.Length > 1 ? second.Weight : 0, Inputs[second.Index], length);
            for (int term = 2; term < terms.Length; term++)
            {
                result.Set(1, result, terms[term].Weight, Inputs[terms[term].Index], length);
            }
        }
    }

    /// <summary>Adds the outputs of a sample to their sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddShares(Sweep sweep, BatchSample sample, LaneBuffer[] outputs, int groups)
    {
        foreach (Share share in sample.Shares)
        {
            LaneBuffer sum = Outputs[share.Sum], output = outputs[share.Output];
            sum.Set(share.IsFirst ? 0 : 1, share.IsFirst ? output : sum, share.Weight, output, groups * sweep.OutputSizes[share.Output]);
        }
    }

    /// <summary>Adds the terms to some outputs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTerms(Sweep sweep, LaneBuffer[] outputs, int groups)
    {
        for (int output = 0; output < sweep.OutputSizes.Length; output++)
        {
            outputs[output].Set(1, outputs[output], 1, Terms[output], groups * sweep.OutputSizes[output]);
        }
    }

    /// <summary>Clears the lanes of the last group that only repeat a cell.</summary>
    public void ClearPadding(Sweep sweep, int groups)
    {
        int lanes = sweep.Cells.Padding, width = Vector<double>.Count;
        for (int output = 0; output < sweep.Outputs.Length && lanes > 0; output++)
        {
            Span<double> values = Outputs[output].Numbers;
            for (int size = sweep.Outputs[output].PerCell, i = (groups - 1) * size; i < groups * size; i++)
            {
                values.Slice(((i + 1) * width) - lanes, lanes).Clear();
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scatter(Sweep sweep, Target[] targets, int firstGroup, int groups, double scale)
    {
        if (sweep.IsScalar)
        {
            AddToSums(sweep.Outputs.Length, groups);
            return;
        }

        for (int output = 0; output < sweep.Outputs.Length; output++)
        {
            IndexTable table = sweep.Outputs[output];
            table.Rows?.Apply(Outputs[output].Span, firstGroup, groups, outer: 1, inner: table.PerRow, transposed: true);
            table.Columns?.Apply(Outputs[output].Span, firstGroup, groups, outer: table.PerCell / table.PerRow, inner: 1, transposed: true);
        }

        foreach (Target target in targets)
        {
            IndexTable table = sweep.Outputs[target.Output];
            int perGroup = table.PerCell * Vector<double>.Count;
            fixed (int* places = &table.Places[firstGroup * perGroup])
            fixed (double* global = &target.Array[target.Offset])
            fixed (Vector<double>* buffer = Outputs[target.Output].Span)
            {
                if (target.Stride == 1)
                {
                    Scatter((double*)buffer, scale * target.Weight, places, 1, global, groups * perGroup);
                }
                else
                {
                    Scatter((double*)buffer, scale * target.Weight, places, target.Stride, global, groups * perGroup);
                }
            }
        }
    }

    /// <summary>This worker's share of a scalar output.</summary>
    public double Sum(int output) => sums[output] - sumErrors[output];

    public void ClearSums()
    {
        Array.Clear(sums);
        Array.Clear(sumErrors);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Gather(int* dofs, nint count, double* first, double* firstBuffer, double* second, double* secondBuffer, bool both)
    {
        for (nint i = 0; i < count; i += Vector<double>.Count)
        {
            GatherPair(dofs, i, first, firstBuffer, second, secondBuffer, both);
            for (int lane = 2; lane < Vector<double>.Count; lane += 2)
            {
                GatherPair(dofs + lane, i, first, firstBuffer + lane, second, secondBuffer + lane, both);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void GatherPair(int* dofs, nint i, double* first, double* firstBuffer, double* second, double* secondBuffer, bool both)
    {
        nint a = dofs[i], b = dofs[i + 1];
        Vector128.Create(first[a], first[b]).Store(firstBuffer + i);
        if (both)
        {
            Vector128.Create(second[a], second[b]).Store(secondBuffer + i);
        }
    }

    // Neighbouring cells add to the same places, and each such sum waits for the last. Distant parts of the batch take turns.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Scatter(double* local, double weight, int* places, nint stride, double* global, nint count)
    {
        nint quarter = count / 4, threeQuarters = 3 * quarter;
        for (int* end = places + quarter; places < end; places++, local++)
        {
            global[stride * places[0]] += weight * local[0];
            global[stride * places[quarter]] += weight * local[quarter];
            global[stride * places[2 * quarter]] += weight * local[2 * quarter];
            global[stride * places[threeQuarters]] += weight * local[threeQuarters];
        }

        for (nint i = threeQuarters; i < count - quarter; i++)
        {
            global[stride * places[i]] += weight * local[i];
        }
    }

    // Compensated, so that an integral over millions of cells is as good as one over a few.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddToSums(int outputs, int groups)
    {
        for (int output = 0; output < outputs; output++)
        {
            Vector<double> lanes = Vector<double>.Zero;
            Span<Vector<double>> values = Outputs[output].Span;
            for (int group = 0; group < groups; group++)
            {
                lanes += values[group];
            }

            double term = Vector.Sum(lanes) - sumErrors[output], sum = sums[output] + term;
            sumErrors[output] = sum - sums[output] - term;
            sums[output] = sum;
        }
    }
}
