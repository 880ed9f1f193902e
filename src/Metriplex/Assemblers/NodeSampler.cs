using System.Numerics;
using System.Runtime.CompilerServices;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;

namespace Metriplex.Assemblers;

/// <summary>Evaluates a formula, and its Jacobian, at some nodes, where all that it reads are plain scalars.</summary>
/// <remarks>
/// A derivative has another value in each cell around a node, so a formula that reads one is averaged over those cells,
/// by their measures. The kernels are those of a weak form, run with the node as their only quadrature point.
/// </remarks>
internal sealed class NodeSampler : ISideSampler
{
    private readonly Assembler assembler;
    private readonly DiscreteSpace space;
    private readonly Samples[] samples;
    private readonly LaneBuffer[] inputs;
    private readonly LaneBuffer[] outputs;
    private readonly LaneBuffer[] coefficients;

    public NodeSampler(Assembler assembler, DiscreteSpace space, FormPart part, bool differsByCell, int[] dofs)
    {
        (this.assembler, this.space, Part) = (assembler, space, part);
        int perCell = space.Element.DofCount;
        inputs = Array.ConvertAll(Part.Inputs, slot => new LaneBuffer(assembler.Spaces.Of(slot).Element.DofCount));
        outputs = [new LaneBuffer(perCell * assembler.Spaces.Distinct.Max(trial => trial.Element.DofCount))];

        coefficients = Array.ConvertAll(Part.Coefficients, _ => new LaneBuffer(1));
        Dictionary<int, double> measures = dofs.ToDictionary(dof => dof, _ => 0.0);
        int[] cellDofs = space.Functions.CellDofs;
        var places = new List<int>();
        for (int place = 0; place < cellDofs.Length; place++)
        {
            if (measures.TryGetValue(cellDofs[place], out double sum) && (sum == 0 || differsByCell))
            {
                measures[cellDofs[place]] += assembler.Cells.MeasureOf(place / perCell);
                places.Add(place);
            }
        }

        samples = [.. places.GroupBy(place => place % perCell).Select(atNode => new Samples(
            new CellSet(assembler.Spaces, [.. atNode.Select(place => place / perCell)], tangentAt: space.Element.Node(atNode.Key)),
            atNode.Key,
            Tabulation.AtNode(assembler.Spaces, space, atNode.Key),
            [.. atNode.Select(place => (cellDofs[place], measures[cellDofs[place]]))]))];
        samples = Array.ConvertAll(samples, set => set with { Coefficients = assembler.Samples(Part, set.Cells, set.Tables) });
    }

    public FormPart Part { get; }

    private static int Width => Vector<double>.Count;

    /// <summary>Adds the formula's values, times a weight, to a vector at the degrees of freedom.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(WeightedVector[][] functions, double time, double weight, DofVector target)
    {
        foreach (Samples set in samples)
        {
            for (int cell = 0; cell < set.Nodes.Length; cell++)
            {
                if (cell % Width == 0)
                {
                    Run(Part.Action!, set, cell / Width, functions, time);
                }

                target[set.Nodes[cell].Dof] += weight * (outputs[0].Span[set.Local][cell % Width] / set.Nodes[cell].Measure);
            }
        }
    }

    /// <summary>Adds a derivative of the formula, times a weight, to the rows of the degrees of freedom.</summary>
    public void AddDerivative(FormDerivative derivative, WeightedVector[][] functions, double time, double weight, MatrixBlock matrix)
    {
        DiscreteSpace trial = assembler.Spaces.Of(derivative.Column);
        int columns = trial.Element.DofCount;
        foreach (Samples set in samples)
        {
            for (int cell = 0; cell < set.Nodes.Length; cell++)
            {
                if (cell % Width == 0)
                {
                    Run(derivative.Kernel, set, cell / Width, functions, time);
                }

                for (int column = 0; column < columns; column++)
                {
                    double entry = outputs[0].Span[(set.Local * columns) + column][cell % Width] / set.Nodes[cell].Measure;
                    int place =
                        matrix.Pattern.Find(set.Nodes[cell].Dof, trial.Functions.CellDofs[(set.Cells.Cell(cell) * columns) + column]);

                    // The slope of a root is infinite at zero, and the iteration does well without it.
                    matrix[place] += double.IsFinite(entry) ? weight * entry : 0;
                }
            }
        }
    }

    /// <summary>Linear combinations are formed here, on the few cells that need them, and not on the whole mesh.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(CellKernel kernel, Samples set, int group, WeightedVector[][] functions, double time)
    {
        for (int read = 0; read < coefficients.Length; read++)
        {
            set.Coefficients[read].Gather(set.Coefficients[read].At(time), group, 1, coefficients[read].Span);
        }

        for (int input = 0; input < inputs.Length; input++)
        {
            Span<double> lanes = inputs[input].Numbers;
            ReadOnlySpan<int> dofs = set.Cells.DofsOf(assembler.Spaces.Of(Part.Inputs[input])).Places.AsSpan(group * lanes.Length);
            lanes.Clear();
            foreach ((DofVector vector, double weight) in functions[input])
            {
                for (int i = 0; i < lanes.Length; i++)
                {
                    lanes[i] += weight * vector[dofs[i]];
                }
            }
        }

        int dimension = space.Functions.Mesh.Dimension, corners = CellGeometry.CornerStride(dimension);
        kernel(new CellBatch
        {
            Groups = 1,
            Parameters = assembler.Parameters,
            Geometry = set.Cells.Geometry.AsSpan(group * CellGeometry.Stride(dimension)),
            Corners = Part.UsesPosition ? set.Cells.Corners.AsSpan(group * corners, corners) : default,
            Tables = set.Tables,
            Time = time,
            Inputs = inputs,
            Coefficients = coefficients,
            Outputs = outputs,
        });
    }

    /// <summary>Cells that are sampled at the same local node. Each measure is that of all sampled cells around the node.</summary>
    private sealed record Samples(CellSet Cells, int Local, QuadratureTables Tables, (int Dof, double Measure)[] Nodes)
    {
        public CoefficientTable[] Coefficients { get; init; } = [];
    }
}
