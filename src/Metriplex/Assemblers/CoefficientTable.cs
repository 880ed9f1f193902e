using System.Numerics;
using System.Runtime.InteropServices;
using Metriplex.Kernels;

namespace Metriplex.Assemblers;

/// <summary>The samples of a coefficient, or of a derivative of it, at the points of one rule in one set of cells.</summary>
/// <remarks>A user's function is called on the caller's thread only. One that is constant in each cell has one sample there.</remarks>
internal sealed class CoefficientTable(
    DiscreteCoefficient coefficient, int derivative, Mesh mesh, CellSet cells, QuadratureTables rule, bool mayLackValues)
{
    // A step reads a coefficient at its few times again and again.
    private const int MostTimes = 6;

    private readonly int samplesPerCell = coefficient.ReadsPosition ? rule.Weights.Length : 1;
    private readonly bool readsTime = coefficient.ReadsTime;
    private readonly List<(double Time, Vector<double>[] Samples)> recent = [];

    public int PerCell => rule.Weights.Length;

    private static int Width => Vector<double>.Count;

    /// <summary>The samples at a time.</summary>
    /// <exception cref="SetupException">One is missing, or is not finite.</exception>
    public Vector<double>[] At(double time)
    {
        int index = recent.Count - 1;
        while (index >= 0 && readsTime && recent[index].Time != time)
        {
            index--;
        }

        bool isKnown = index >= 0, reuses = isKnown || recent.Count == MostTimes;
        Vector<double>[] samples = reuses ? recent[Math.Max(index, 0)].Samples : new Vector<double>[cells.Groups * samplesPerCell];
        if (reuses)
        {
            recent.RemoveAt(Math.Max(index, 0));
        }

        if (!isKnown)
        {
            Sample(time, MemoryMarshal.Cast<Vector<double>, double>(samples.AsSpan()));
        }

        recent.Add((time, samples));
        return samples;
    }

    /// <summary>Lays out some groups of samples as a kernel reads them.</summary>
    public void Gather(Vector<double>[] samples, int firstGroup, int groups, Span<Vector<double>> buffer)
    {
        if (samplesPerCell == PerCell)
        {
            samples.AsSpan(firstGroup * PerCell, groups * PerCell).CopyTo(buffer);
            return;
        }

        for (int group = 0; group < groups; group++)
        {
            buffer.Slice(group * PerCell, PerCell).Fill(samples[firstGroup + group]);
        }
    }

    /// <summary>The same for a kernel that is given one point of the rule.</summary>
    public void GatherAt(int point, Vector<double>[] samples, int firstGroup, int groups, Span<Vector<double>> buffer)
    {
        for (int group = 0; group < groups; group++)
        {
            buffer[group] = samples[((firstGroup + group) * samplesPerCell) + (samplesPerCell == PerCell ? point : 0)];
        }
    }

    private void Sample(double time, Span<double> lanes)
    {
        int corners = mesh.Dimension + 1;
        (KnownFunction? Function, double Value) uniform = default;
        for (int index = 0; index < cells.Groups * Width; index++)
        {
            int cell = cells.Cell(index), first = (index / Width * samplesPerCell * Width) + (index % Width);
            KnownFunction? function =
                coefficient.On(cell, cells.Facet) ?? (mayLackValues ? null : throw coefficient.Missing(cells.Part(index)));
            if (function is { ReadsPosition: false } && function != uniform.Function)
            {
                uniform = (function, derivative == 0 ? Finite(function.ValueAt(default, time), mesh.Centre(cells.Part(index)), time) : 0);
            }

            for (int point = 0; point < samplesPerCell; point++)
            {
                lanes[first + (point * Width)] = function is null ? 0
                    : !function.ReadsPosition ? uniform.Value
                    : Sample(function, cell, rule.Barycentric.AsSpan(point * corners, corners), time);
            }
        }
    }

    private double Sample(KnownFunction function, int cell, ReadOnlySpan<double> barycentric, double time)
    {
        Point position = mesh.PointIn(cell, barycentric);
        var inCell = new CellFunction(function, mesh, cell, time);
        double value = derivative > 0 ? inCell.Slope(position, barycentric, derivative)
            : rule.IsAtNodes ? inCell.LimitAt(position, barycentric)
            : inCell.At(position);
        return rule.IsAtNodes ? value : Finite(value, position, time);
    }

    private double Finite(double value, Point position, double time) => double.IsFinite(value) ? value : throw new SetupException(
        SetupSubject.Coefficient,
        coefficient.Name,
        $"The coefficient '{coefficient.Name}' is not finite at {mesh.Describe(position, readsTime ? time : null)}.");
}
