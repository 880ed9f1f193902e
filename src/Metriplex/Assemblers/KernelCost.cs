using System.Numerics;

namespace Metriplex.Assemblers;

/// <summary>Estimates the nanoseconds that one run of a call takes, from counts alone.</summary>
internal static class KernelCost
{
    // For one cell: to gather a value, to add one to a target, and to weigh one in a batch.
    private const double ToGather = 0.25;
    private const double ToScatter = 0.6;
    private const double ToCombine = 0.06;

    // Each entry of an interleaved block lies in a cache line of its own.
    private const double ToScatterApart = 2;

    // For a whole vector of cells.
    private const double PerOperation = 0.17;

    // Code from 0.1.0 does not count its operations. This many for each value that it reads or computes, times the degree, is usual.
    private const double OperationsPerValue = 12;

    public static double Of(KernelCall call)
    {
        double cost = 0, lanes = Vector<double>.Count * (call.IsWide ? GroupLayout.GroupsPerWideGroup : 1);
        foreach (Sweep sweep in call.Sweeps)
        {
            int points = sweep.Tables.Weights.Length, values = sweep.InputSizes.Sum() + sweep.OutputSizes.Sum();
            double operations = call.Work is { } work
                ? ((double)work.PerCell * (sweep.Curved is null ? 1 : points)) + ((double)work.PerPoint * points)
                : OperationsPerValue * values * sweep.Cells.Degree;
            double perSample = (PerOperation * operations / lanes) + (call.Samples is null ? 0 : 2 * ToCombine * values);
            cost += sweep.Cells.Count * (((call.Samples?.Length ?? 1) * perSample)
                + (ToGather * sweep.Inputs.Sum(table => table.PerCell))
                + call.Targets.Sum(target => (target.Stride > 1 ? ToScatterApart : ToScatter) * sweep.Outputs[target.Output].PerCell));
        }

        return cost;
    }
}
