using System.Numerics;
using System.Runtime.CompilerServices;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;
using Metriplex.Threading;

namespace Metriplex.Assemblers;

/// <summary>Runs bound kernels batch by batch, on the threads of a context. One caller uses it at a time.</summary>
internal sealed class KernelRunner(ComputeContext context, int dimension, double[] parameters) : IParallelJob
{
    private readonly BatchBuffers[] buffers = [.. Enumerable.Range(0, context.Team.Count).Select(_ => new BatchBuffers())];
    private (KernelCall Call, Sweep Sweep, double Scale, double Time) job;
    private Vector<double>[][] samples = [];

    /// <summary>Makes room for a call now, so that running it allocates nothing.</summary>
    public KernelCall Reserve(KernelCall call)
    {
        foreach (Sweep sweep in call.Sweeps)
        {
            Array.ForEach(buffers, worker => worker.Reserve(call, sweep));
            _ = sweep.Cells.Owned;
            Array.Resize(ref samples, Math.Max(samples.Length, sweep.Coefficients.Length));
        }

        return call;
    }

    public void Run(KernelCall call, double scale, double time)
    {
        // A fault in a coefficient may have ended the last sum halfway.
        Array.ForEach(buffers, static worker => worker.ClearSums());
        foreach (Sweep sweep in call.Sweeps)
        {
            Begin(call, sweep, scale, time);
            if (sweep.Schedule.Length > 2)
            {
                context.Team.Run(this);
            }
            else
            {
                Execute(0, 1);
            }

            Process(sweep.Schedule[^1], buffers[0]);
        }

        if (call.IsScalar)
        {
            AddSums(call.Targets, scale);
        }
    }

    /// <summary>The outputs of a scalar call on the cell at a place in one of its sweeps.</summary>
    public void EvaluateCell(KernelCall call, Sweep sweep, int cell, double time, Span<double> values)
    {
        Begin(call, sweep, 1, time);
        Evaluate(cell / Vector<double>.Count, 1, buffers[0]);
        for (int output = 0; output < values.Length; output++)
        {
            values[output] = buffers[0].Outputs[output].Numbers[cell % Vector<double>.Count];
        }
    }

    public void Execute(int worker, int workers) => Process(job.Sweep.Schedule[worker], buffers[worker]);

    private void Begin(KernelCall call, Sweep sweep, double scale, double time)
    {
        job = (call, sweep, scale, time);
        for (int read = 0; read < sweep.Coefficients.Length; read++)
        {
            samples[read] = sweep.Coefficients[read].At(time);
        }
    }

    private void AddSums(Target[] targets, double scale)
    {
        Span<double> sums = stackalloc double[targets.Length];
        for (int index = 0; index < sums.Length; index++)
        {
            foreach (BatchBuffers worker in buffers)
            {
                sums[index] += scale * targets[index].Weight * worker.Sum(targets[index].Output);
            }
        }

        context.Ranks.Sum(sums);
        for (int index = 0; index < sums.Length; index++)
        {
            targets[index].Array[targets[index].Offset] += sums[index];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Process(int[] batches, BatchBuffers worker)
    {
        (KernelCall call, Sweep sweep, double scale, _) = job;
        CellSet cells = sweep.Cells;
        foreach (int batch in batches)
        {
            int first = batch * cells.GroupsPerBatch, groups = Math.Min(cells.GroupsPerBatch, cells.Groups - first);
            Evaluate(first, groups, worker);
            if (first + groups == cells.Groups)
            {
                worker.ClearPadding(sweep, groups);
            }

            if (cells.Owned is { } owned)
            {
                worker.ClearGhosts(sweep, owned.AsSpan(first, groups));
            }

            worker.Scatter(sweep, call.Targets, first, groups, scale);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Evaluate(int first, int groups, BatchBuffers worker)
    {
        (KernelCall call, Sweep sweep, _, _) = job;
        worker.Gather(sweep, call.Inputs, first, groups);
        int padded = call.IsWide ? GroupLayout.RoundUp(groups) : groups;
        CellBatch batch = default;
        if (sweep.Curved is null)
        {
            batch = StraightCells(first, groups, worker);
        }
        else
        {
            worker.Tangents!.Load(sweep.Cells, first, groups);
        }

        for (int index = 0; index < (call.Samples?.Length ?? 1); index++)
        {
            BatchSample? sample = call.Samples?[index];
            LaneBuffer[] inputs = sample is null ? worker.Inputs : worker.FormInputs(sweep, sample, padded);
            LaneBuffer[] outputs = index == 0 ? worker.Outputs : worker.SampleOutputs;
            if (sweep.Curved is null)
            {
                call.Kernel(batch with { Inputs = inputs, Outputs = outputs });
            }
            else
            {
                ComputeByPoints(first, groups, worker, inputs, outputs);
            }

            if (sample is not null)
            {
                worker.AddShares(sweep, sample, outputs, padded);
            }
        }
    }

    /// <summary>All of a batch but its inputs and outputs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private CellBatch StraightCells(int first, int groups, BatchBuffers worker)
    {
        (KernelCall call, Sweep sweep, _, double time) = job;
        for (int read = 0; read < sweep.Coefficients.Length; read++)
        {
            sweep.Coefficients[read].Gather(samples[read], first, groups, worker.Coefficients[read].Span);
        }

        var batch = new CellBatch
        {
            Groups = groups,
            Parameters = parameters,
            Time = time,
            Geometry = sweep.Cells.Geometry.AsSpan(first * CellGeometry.Stride(dimension)),
            Measures = sweep.Cells.Measures.AsSpan(first),
            Corners = sweep.Corners is null ? default : sweep.Corners.AsSpan(first * CellGeometry.CornerStride(dimension)),
            Normals = sweep.Cells.Facet is null ? default : sweep.Cells.Normals.AsSpan(first * dimension),
            Tables = sweep.Tables,
            Coefficients = worker.Coefficients,
        };
        return call.IsWide ? worker.Wide!.Widen(batch, sweep, call.Work!.ReadsGeometry) : batch;
    }

    // Kernels take first derivatives only, so at one point they cannot tell a bent cell from the straight one that is tangent there.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ComputeByPoints(int first, int groups, BatchBuffers worker, LaneBuffer[] inputs, LaneBuffer[] outputs)
    {
        (KernelCall call, Sweep sweep, _, double time) = job;
        (CurvedRule rule, bool usesPosition, bool integrates) = sweep.Curved!;
        TangentCells tangents = worker.Tangents!;
        for (int point = 0; point < rule.Points.Length; point++)
        {
            tangents.MoveTo(rule, point, sweep.Cells.Facet, usesPosition);
            for (int group = 0; group < groups; group++)
            {
                ref Vector<double> measure = ref tangents.Geometry[group * CellGeometry.Stride(dimension)];
                tangents.Measures[group] = measure = integrates ? measure : sweep.Cells.Measures[first + group];
            }

            for (int read = 0; read < sweep.Coefficients.Length; read++)
            {
                sweep.Coefficients[read].GatherAt(point, samples[read], first, groups, worker.Coefficients[read].Span);
            }

            var batch = new CellBatch
            {
                Groups = groups,
                Parameters = parameters,
                Time = time,
                Geometry = tangents.Geometry,
                Measures = tangents.Measures,
                Corners = usesPosition ? tangents.Corners : default,
                Normals = sweep.Cells.Facet is null ? default : tangents.Normals,
                Tables = rule.Points[point],
                Coefficients = worker.Coefficients,
            };
            batch = call.IsWide ? worker.Wide!.Widen(batch, sweep, call.Work!.ReadsGeometry) : batch;
            call.Kernel(batch with { Inputs = inputs, Outputs = point == 0 ? outputs : worker.Terms });
            if (point > 0)
            {
                worker.AddTerms(sweep, outputs, call.IsWide ? GroupLayout.RoundUp(groups) : groups);
            }
        }
    }
}
