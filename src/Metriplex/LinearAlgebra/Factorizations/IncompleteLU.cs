using Metriplex.LinearAlgebra.Dense;
using Metriplex.LinearAlgebra.Incomplete;
using Metriplex.Threading;

namespace Metriplex.LinearAlgebra.Factorizations;

/// <summary>Point-block ILU(k). On a large graph each worker takes a subdomain, and the caller their separator.</summary>
internal sealed unsafe class IncompleteLU : IFactorization, IParallelJob
{
    private const int ValuesPerSubdomain = 400_000;
    private const int NodesPerSubdomain = 4_000;

    private readonly SparsityPattern graph;
    private readonly int blockSize;
    private readonly WorkerTeam team;
    private readonly int[] partStart;
    private readonly IIncompleteRows rows;
    private Phase phase;
    private PointBlockMatrix? input;
    private double* vector;
    private volatile bool failed;

    public IncompleteLU(SparsityPattern graph, int blockSize, int fillLevel, WorkerTeam team)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(fillLevel);
        this.graph = graph;
        this.blockSize = blockSize;
        this.team = team;
        double area = blockSize * blockSize;
        var worthwhile = Math.Min(graph.Columns.Length * area / ValuesPerSubdomain, graph.Count / NodesPerSubdomain);
        Subdomains = (int)Math.Clamp(worthwhile, 1, team.Count);
        var pattern = IncompletePattern.Of(graph, fillLevel, Subdomains);
        partStart = pattern.PartStart;
        rows = blockSize switch
        {
            1 => new ScalarRows(pattern, Subdomains),
            2 => new PairRows(pattern, Subdomains),
            3 => new BlockRows<SizeThree>(pattern, blockSize, Subdomains),
            4 => new BlockRows<SizeFour>(pattern, blockSize, Subdomains),
            6 => new BlockRows<SizeSix>(pattern, blockSize, Subdomains),
            _ => new BlockRows<AnySize>(pattern, blockSize, Subdomains),
        };

        (FactorCost, SolveCost) = EstimateCosts(pattern);
    }

    private enum Phase
    {
        Factor,
        Forward,
        Backward,
    }

    public double FactorCost { get; }

    public double SolveCost { get; }

    /// <summary>How many workers share the work.</summary>
    public int Subdomains { get; }

    public bool Factor(PointBlockMatrix matrix)
    {
        matrix.RequireShape(graph, blockSize);
        rows.Prepare(matrix);
        (phase, input, failed) = (Phase.Factor, matrix, false);
        RunSubdomains();
        RunPart(Subdomains, worker: 0);
        input = null;
        return !failed;
    }

    public void Solve(ReadOnlySpan<double> rightSide, Span<double> solution)
    {
        var length = graph.Count * blockSize;
        fixed (double* source = rightSide[..length], target = solution[..length])
        {
            phase = Phase.Forward;
            vector = source;
            RunSubdomains();
            RunPart(Subdomains, worker: 0);
            phase = Phase.Backward;
            vector = target;
            RunPart(Subdomains, worker: 0);
            RunSubdomains();
        }

        GC.KeepAlive(this);
    }

    void IParallelJob.Execute(int worker, int workers)
    {
        if (worker < Subdomains)
        {
            RunPart(worker, worker);
        }
    }

    private (double Factor, double Solve) EstimateCosts(IncompletePattern pattern)
    {
        var entries = 2.0 * pattern.Lower.Columns.Length + graph.Count;
        double area = blockSize * blockSize, vectors = blockSize * Math.Ceiling(blockSize / 4.0);
        var bytes = sizeof(float) * (entries * (area + 1) + graph.Count * (area + 6 * blockSize));
        var perEntry = blockSize == 1 ? 0.5 : blockSize == 2 ? 0.8 : 0.4 + 0.45 * vectors;
        var solve = Math.Max(entries * perEntry, bytes * MemoryCost.PerByte(bytes));
        var factor = blockSize <= 2
            ? blockSize * (1.8 * entries + 0.6 * pattern.Products)
            : entries * (9 + 2.8 * area) + 0.3 * (entries + pattern.Products) * blockSize * vectors;
        var speedUp = 1 + 0.7 * (Subdomains - 1);
        return (factor / speedUp, solve / speedUp);
    }

    private void RunSubdomains()
    {
        if (Subdomains == 1)
        {
            RunPart(0, worker: 0);
        }
        else
        {
            team.Run(this);
        }
    }

    private void RunPart(int part, int worker)
    {
        var (first, end) = (partStart[part], partStart[part + 1]);
        if (phase == Phase.Forward)
        {
            rows.Forward(vector, first, end);
        }
        else if (phase == Phase.Backward)
        {
            rows.Backward(vector, first, end);
        }
        else if (!rows.Factor(input!, first, end, worker))
        {
            failed = true;
        }
    }
}
