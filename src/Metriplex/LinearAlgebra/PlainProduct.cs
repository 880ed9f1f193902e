using System.Runtime.CompilerServices;
using Metriplex.Threading;

namespace Metriplex.LinearAlgebra;

/// <summary>A matrix times one vector, read from its own rows.</summary>
internal sealed class PlainProduct(SparseMatrix matrix, WorkerTeam team) : RowJob(matrix.Pattern.Count, team)
{
    private (double Weight, DofVector Input, DofVector Output) job;

    public void Add(double weight, DofVector x, DofVector y)
    {
        job = (weight, x, y);
        Run();
        job = default;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Execute(int worker, int workers)
    {
        Span<double> source = job.Input.Span, target = job.Output.Span, sums = matrix.RowSums.Span;
        (int[] starts, int[] columns, double[] values) = (matrix.Pattern.RowStart, matrix.Pattern.Columns, matrix.Values);
        (double weight, bool usesDifferences, long rows) = (job.Weight, matrix.UsesDifferences, sums.Length);
        for (int row = (int)(rows * worker / workers), last = (int)(rows * (worker + 1) / workers); row < last; row++)
        {
            double own = usesDifferences ? source[row] : 0, sum = sums[row] * own;
            for (int entry = starts[row], end = starts[row + 1]; entry < end; entry++)
            {
                sum += values[entry] * (source[columns[entry]] - own);
            }

            target[row] += weight * sum;
        }
    }
}
