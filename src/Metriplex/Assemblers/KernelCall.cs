using System.Numerics;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;

namespace Metriplex.Assemblers;

/// <summary>Sends a kernel's output, times a weight, to <c>Array[Offset + Stride * place]</c>.</summary>
internal sealed record Target(int Output, double[] Array, int Offset, double Weight, int Stride = 1)
{
    public Target(int output, DofVector vector, double weight)
        : this(output, vector.Array, vector.Offset, weight)
    {
    }

    public Target(int output, MatrixBlock block, double weight)
        : this(output, block.Values, block.Offset, weight, block.Stride)
    {
    }
}

/// <summary>How a kernel passes over bent cells: once for each point of a rule, on the straight cells that are tangent there.</summary>
/// <param name="Rule">The points.</param>
/// <param name="UsesPosition">Whether the kernel reads corners.</param>
/// <param name="Integrates">False if the points only sample a formula. Each then has the set's measure, which callers divide by.</param>
internal sealed record CurvedPass(CurvedRule Rule, bool UsesPosition, bool Integrates);

/// <summary>One pass of a kernel over a set of cells, with the places that each input and output has there.</summary>
internal sealed record Sweep(
    CellSet Cells, int[][] Schedule, QuadratureTables Tables, Vector<double>[]? Corners, IndexTable[] Inputs, IndexTable[] Outputs)
{
    /// <summary>The values in a cell of each of the kernel's inputs. A call with several samples gathers other vectors.</summary>
    public int[] InputSizes { get; } = Array.ConvertAll(Inputs, table => table.PerCell);

    /// <summary>The same for its outputs.</summary>
    public int[] OutputSizes { get; } = Array.ConvertAll(Outputs, table => table.PerCell);

    public CoefficientTable[] Coefficients { get; init; } = [];

    /// <summary>Null unless the kernel takes eight cells at once.</summary>
    public GroupLayout[]? WideLayouts { get; init; }

    /// <summary>Null on straight cells.</summary>
    public CurvedPass? Curved { get; init; }

    public bool IsScalar { get; } = Array.TrueForAll(Outputs, table => table.IsScalar);
}

/// <summary>A kernel bound to the vectors that it reads and the places that it adds to.</summary>
/// <param name="Kernel">The generated code.</param>
/// <param name="Inputs">The vectors.</param>
/// <param name="Targets">The places.</param>
/// <param name="Sweeps">One for each rule: straight cells come before bent ones, and facets differ by the corner that they lack.</param>
internal sealed record KernelCall(CellKernel Kernel, DofVector[] Inputs, Target[] Targets, Sweep[] Sweeps)
{
    public KernelWork? Work { get; init; }

    /// <summary>Whether its targets are numbers, which get the sum over all ranks.</summary>
    public bool IsScalar { get; init; }

    public bool IsWide => Work is { IsWide: true };

    /// <summary>If the kernel runs several times on each batch: what it reads each time, and which sums the targets then get.</summary>
    public BatchSample[]? Samples { get; init; }
}
