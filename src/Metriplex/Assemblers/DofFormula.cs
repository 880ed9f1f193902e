using System.Numerics;
using System.Runtime.InteropServices;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;

namespace Metriplex.Assemblers;

/// <summary>A pointwise kernel at every degree of freedom of a space, bound to the vectors of that space that it reads.</summary>
internal sealed class DofFormula
{
    private readonly FormPart part;
    private readonly double[] parameters;
    private readonly DofVector[] sources;
    private readonly int count;
    private readonly Vector<double>[] positions;
    private readonly LaneBuffer[] inputs;
    private readonly LaneBuffer[] outputs;

    public DofFormula(FormPart part, double[] parameters, DiscreteSpace space, DofVector[] inputs)
    {
        (this.part, this.parameters, sources, count) = (part, parameters, inputs, space.DofCount);
        this.inputs = Array.ConvertAll(inputs, _ => new LaneBuffer(new Vector<double>[Groups]));
        outputs = Array.ConvertAll(part.Rows, _ => new LaneBuffer(new Vector<double>[Groups]));
        positions = new Vector<double>[part.UsesPosition ? 3 * Groups : 0];
        Span<double> lanes = MemoryMarshal.Cast<Vector<double>, double>(positions.AsSpan());
        for (int dof = 0, axes = space.Functions.Mesh.CoordinateCount; dof < count && part.UsesPosition; dof++)
        {
            Point position = space.Functions.Position(dof);
            int start = (dof / Width * 3 * Width) + (dof % Width);
            lanes[start] = position.X;
            lanes[start + Width] = axes > 1 ? position.Y : 0;
            lanes[start + (2 * Width)] = axes > 2 ? position.Z : 0;
        }
    }

    private static int Width => Vector<double>.Count;

    private int Groups => (count + Width - 1) / Width;

    /// <summary>The values of a formula of the parameters alone, one for each output.</summary>
    public static double[] Constants(FormPart part, double[] parameters)
    {
        LaneBuffer[] outputs = Array.ConvertAll(part.Rows, _ => new LaneBuffer([default]));
        part.Action!(new CellBatch { Groups = 1, Parameters = parameters, Inputs = [], Outputs = outputs });
        return Array.ConvertAll(outputs, output => output.Numbers[0]);
    }

    /// <summary>The first output at each degree of freedom.</summary>
    public ReadOnlySpan<double> Evaluate(double time)
    {
        for (int input = 0; input < sources.Length; input++)
        {
            sources[input].Span.CopyTo(inputs[input].Numbers);
        }

        part.Action!(new CellBatch
        {
            Groups = Groups,
            Parameters = parameters,
            Time = time,
            Corners = positions,
            Inputs = inputs,
            Outputs = outputs,
        });
        return outputs[0].Numbers[..count];
    }
}
