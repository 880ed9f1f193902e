using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;
using Metriplex.LinearAlgebra.Dense;

namespace Metriplex.Assemblers;

/// <summary>One worker's copies of a batch's inputs and outputs, and the moves between them and the global arrays.</summary>
internal sealed unsafe class BatchBuffers
{
    private LaneBuffer[] sampleInputs = [];
    private int[] entryPlaces = [];
    private double[] sums = [];
    private double[] sumErrors = [];

    public LaneBuffer[] Inputs { get; private set; } = [];

    public LaneBuffer[] Outputs { get; private set; } = [];

    public LaneBuffer[] Coefficients { get; private set; } = [];

    /// <summary>In a call with several samples: the outputs of one, which are then added to the sums.</summary>
    public LaneBuffer[] SampleOutputs { get; private set; } = [];

    /// <summary>On bent cells: the outputs at one point of the rule.</summary>
    public LaneBuffer[] Terms { get; private set; } = [];

    /// <summary>On bent cells: their shape at that point.</summary>
    public TangentCells? Tangents { get; private set; }

    public WideShapes? Wide { get; private set; }

    public void Reserve(KernelCall call, Sweep sweep)
    {
        int groups = sweep.Cells.GroupsPerBatch;
        if (sweep.Curved is not null)
        {
            Terms = LaneBuffer.Grow(Terms, sweep.OutputSizes, groups);
            Tangents ??= new TangentCells(sweep.Cells.Mesh, groups);
        }

        if (call.IsWide)
        {
            (Wide ??= new WideShapes()).Reserve(sweep);
        }

        if (call.Samples is not null)
        {
            sampleInputs = LaneBuffer.Grow(sampleInputs, sweep.InputSizes, groups);
            SampleOutputs = LaneBuffer.Grow(SampleOutputs, sweep.OutputSizes, groups);
        }

        Coefficients = LaneBuffer.Grow(Coefficients, Array.ConvertAll(sweep.Coefficients, table => table.PerCell), groups);
        Inputs = LaneBuffer.Grow(Inputs, Array.ConvertAll(sweep.Inputs, table => table.PerCell), groups);
        Outputs = LaneBuffer.Grow(Outputs, Array.ConvertAll(sweep.Outputs, table => table.PerCell), groups);
        foreach (IndexTable table in sweep.Outputs)
        {
            int length = table.Entries is null ? 0 : groups * table.PerCell * Vector<double>.Count;
            entryPlaces = entryPlaces.Length < length ? new int[length] : entryPlaces;
        }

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
            other = input + 1 < vectors.Length && sweep.Inputs[input + 1].Places == table.Places ? input + 1 : input;
            GroupLayout layout = table.Layout!;
            fixed (int* dofs = &table.Places[firstGroup * table.PerCell * Vector<double>.Count], offsets = layout.Offsets)
            fixed (double* first = vectors[input].Span, second = vectors[other].Span)
            fixed (Vector<double>* firstBuffer = Inputs[input].Span, secondBuffer = Inputs[other].Span)
            {
                if (other > input)
                {
                    Gather(dofs, offsets, groups * table.PerCell, first, firstBuffer, second, secondBuffer, both: true);
                }
                else
                {
                    Gather(dofs, offsets, groups * table.PerCell, first, firstBuffer, null, null, both: false);
                }
            }

            for (int gathered = input; gathered <= other; gathered++)
            {
                table.Rows?.Apply(Inputs[gathered].Span, layout, firstGroup, groups, outer: 1, inner: 1, transposed: false);
                layout.Pad(Inputs[gathered].Span, groups);
            }
        }
    }

    /// <summary>The inputs of one sample, which are combinations of those gathered.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LaneBuffer[] FormInputs(Sweep sweep, BatchSample sample, int groups)
    {
        for (int input = 0; input < sample.Inputs.Length; input++)
        {
            WeightedBuffer[] terms = sample.Inputs[input];
            (LaneBuffer result, int length) = (sampleInputs[input], groups * sweep.InputSizes[input]);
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

        return sampleInputs;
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
                values.Slice(((sweep.Outputs[output].Layout!.Offsets[i] + 1) * width) - lanes, lanes).Clear();
            }
        }
    }

    /// <summary>Clears the lanes of ghost cells, in the outputs that all ranks add to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ClearGhosts(Sweep sweep, ReadOnlySpan<Vector<long>> owned)
    {
        for (int output = 0; output < sweep.Outputs.Length; output++)
        {
            IndexTable table = sweep.Outputs[output];
            for (int i = 0; table.IsGlobal && i < owned.Length * table.PerCell; i++)
            {
                Outputs[output].Span[table.Layout!.Offsets[i]] &= Vector.AsVectorDouble(owned[i / table.PerCell]);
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
            Span<Vector<double>> values = Outputs[output].Span;
            table.Rows?.Apply(values, table.Layout!, firstGroup, groups, outer: 1, inner: table.PerRow, transposed: true);
            table.Columns?.Apply(
                values, table.Layout!, firstGroup, groups, outer: table.PerCell / table.PerRow, inner: 1, transposed: true);
        }

        EntryPlaces? expanded = null;
        foreach (Target target in targets)
        {
            IndexTable table = sweep.Outputs[target.Output];
            if (table.Entries is not null && table.Entries != expanded)
            {
                (expanded = table.Entries).Expand(firstGroup, groups, entryPlaces);
            }

            ref int first =
                ref table.Entries is null ? ref table.Places[firstGroup * table.PerCell * Vector<double>.Count] : ref entryPlaces[0];
            fixed (int* places = &first, offsets = table.Layout!.Offsets)
            fixed (double* global = &target.Array[target.Offset])
            fixed (Vector<double>* buffer = Outputs[target.Output].Span)
            {
                if (target.Stride == 1)
                {
                    Scatter(buffer, offsets, groups * table.PerCell, scale * target.Weight, places, global);
                }
                else
                {
                    ScatterApart(buffer, offsets, groups * table.PerCell, scale * target.Weight, places, global, target.Stride);
                }
            }
        }
    }

    /// <summary>This worker's share of a scalar output.</summary>
    public double Sum(int output) => output < sums.Length ? sums[output] - sumErrors[output] : 0;

    public void ClearSums()
    {
        Array.Clear(sums);
        Array.Clear(sumErrors);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Gather(
        int* dofs,
        int* offsets,
        nint count,
        double* first,
        Vector<double>* firstBuffer,
        double* second,
        Vector<double>* secondBuffer,
        bool both)
    {
        for (int* end = offsets + count; offsets < end; offsets++, dofs += Vector<double>.Count)
        {
            Simd.Prefetch(dofs);
            double* one = (double*)(firstBuffer + *offsets), other = (double*)(secondBuffer + *offsets);
            GatherPair(dofs, first, one, second, other, both);
            for (int lane = 2; lane < Vector<double>.Count; lane += 2)
            {
                GatherPair(dofs + lane, first, one + lane, second, other + lane, both);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void GatherPair(int* dofs, double* first, double* firstBuffer, double* second, double* secondBuffer, bool both)
    {
        nint a = dofs[0], b = dofs[1];
        Vector128.Create(first[a], first[b]).Store(firstBuffer);
        if (both)
        {
            Vector128.Create(second[a], second[b]).Store(secondBuffer);
        }
    }

    // Neighbouring cells add to the same places, and each such sum waits for the last. Distant parts of the batch take turns.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Scatter(Vector<double>* local, int* offsets, nint count, double weight, int* places, double* global)
    {
        nint quarter = count / 4, distance = quarter * Vector<double>.Count;
        var weights = Vector128.Create(weight);
        for (int* end = offsets + quarter; offsets < end; offsets++, places += Vector<double>.Count)
        {
            double* a = (double*)(local + offsets[0]), b = (double*)(local + offsets[quarter]);
            double* c = (double*)(local + offsets[2 * quarter]), d = (double*)(local + (offsets + quarter)[2 * quarter]);
            ScatterPairs(a, b, c, d, weights, places, distance, global);
            for (int lane = 2; lane < Vector<double>.Count; lane += 2)
            {
                ScatterPairs(a + lane, b + lane, c + lane, d + lane, weights, places + lane, distance, global);
            }
        }

        if (count > 4 * quarter)
        {
            ScatterApart(local, offsets + (3 * quarter), count - (4 * quarter), weight, places + (3 * distance), global, 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ScatterPairs(
        double* a, double* b, double* c, double* d, Vector128<double> weights, int* places, nint distance, double* global)
    {
        Vector128<double> first = weights * Vector128.Load(a), second = weights * Vector128.Load(b);
        Vector128<double> third = weights * Vector128.Load(c), fourth = weights * Vector128.Load(d);
        int* later = places + (2 * distance);
        global[places[0]] += first[0];
        global[places[distance]] += second[0];
        global[later[0]] += third[0];
        global[later[distance]] += fourth[0];
        global[places[1]] += first[1];
        global[places[distance + 1]] += second[1];
        global[later[1]] += third[1];
        global[later[distance + 1]] += fourth[1];
    }

    // For interleaved blocks, whose entries wait for memory rather than for each other.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void ScatterApart(
        Vector<double>* local, int* offsets, nint count, double weight, int* places, double* global, nint stride)
    {
        for (int* end = offsets + count; offsets < end; offsets++, places += Vector<double>.Count)
        {
            double* values = (double*)(local + *offsets);
            for (int lane = 0; lane < Vector<double>.Count; lane++)
            {
                global[stride * places[lane]] += weight * values[lane];
            }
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
