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
            Array.ForEach(buffers, worker => worker.Reserve(sweep, hasSamples: call.Samples is not null));
            Array.Resize(ref samples, Math.Max(samples.Length, sweep.Coefficients.Length));
        }

        return call;
    }

    public void Run(KernelCall call, double scale, double time)
    {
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
            if (sweep.IsScalar)
            {
                AddSums(call.Targets, scale);
            }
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
        foreach (Target target in targets)
        {
            double sum = 0;
            foreach (BatchBuffers worker in buffers)
            {
                sum += worker.Sum(target.Output);
            }

            target.Array[target.Offset] += scale * target.Weight * context.Sum(sum);
        }

        Array.ForEach(buffers, static worker => worker.ClearSums());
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

            worker.Scatter(sweep, call.Targets, first, groups, scale);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Evaluate(int first, int groups, BatchBuffers worker)
    {
        (KernelCall call, Sweep sweep, _, _) = job;
        worker.Gather(sweep, call.Inputs, first, groups);
        if (sweep.Curved is not null)
        {
            worker.Tangents!.Load(sweep.Cells, first, groups);
        }

        for (int read = 0; read < sweep.Coefficients.Length && sweep.Curved is null; read++)
        {
            sweep.Coefficients[read].Gather(samples[read], first, groups, worker.Coefficients[read].Span);
        }

        if (call.Samples is null)
        {
            Compute(first, groups, worker, worker.Inputs, worker.Outputs);
            return;
        }

        for (int sample = 0; sample < call.Samples.Length; sample++)
        {
            LaneBuffer[] outputs = sample == 0 ? worker.Outputs : worker.SampleOutputs;
            worker.FormInputs(sweep, call.Samples[sample], groups);
            Compute(first, groups, worker, worker.SampleInputs, outputs);
            worker.AddShares(sweep, call.Samples[sample], outputs, groups);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Compute(int first, int groups, BatchBuffers worker, LaneBuffer[] inputs, LaneBuffer[] outputs)
    {
        (KernelCall call, Sweep sweep, _, double time) = job;
        if (sweep.Curved is not null)
        {
            ComputeByPoints(first, groups, worker, inputs, outputs);
            return;
        }

        call.Kernel(new CellBatch
        {
            Groups = groups,
            Parameters = parameters,
            Time = time,
            Geometry = sweep.Cells.Geometry.AsSpan(first * CellGeometry.Stride(dimension)),
            Measures = sweep.Cells.Measures.AsSpan(first),
            Corners = sweep.Corners is null ? default : sweep.Corners.AsSpan(first * CellGeometry.CornerStride(dimension)),
            Normals = sweep.Cells.Facet is null ? default : sweep.Cells.Normals.AsSpan(first * dimension),
            Tables = sweep.Tables,
            Inputs = inputs,
            Coefficients = worker.Coefficients,
            Outputs = outputs,
        });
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

            call.Kernel(new CellBatch
            {
                Groups = groups,
                Parameters = parameters,
                Time = time,
                Geometry = tangents.Geometry,
                Measures = tangents.Measures,
                Corners = usesPosition ? tangents.Corners : default,
                Normals = sweep.Cells.Facet is null ? default : tangents.Normals,
                Tables = rule.Points[point],
                Inputs = inputs,
                Coefficients = worker.Coefficients,
                Outputs = point == 0 ? outputs : worker.Terms,
            });
            if (point > 0)
            {
                worker.AddTerms(sweep, outputs, groups);
            }
        }
    }
}
