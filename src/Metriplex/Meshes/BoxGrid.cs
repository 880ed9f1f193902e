using Metriplex.Processes;
using static System.FormattableString;

namespace Metriplex.Meshes;

/// <summary>An interval, a rectangle or a box, by its sizes alone. Vertices, nodes and cells are numbered with x running fastest.</summary>
internal sealed class BoxGrid
{
    public const string AxisNames = "xyz";

    private readonly (double From, double To)[] ranges;
    private readonly int[] counts;

    private BoxGrid((double From, double To)[] ranges, int[] counts, Axes periodic) =>
        (this.ranges, this.counts, Periodic) = (ranges, counts, periodic & (Axes)((1 << counts.Length) - 1));

    public int Dimension => counts.Length;

    public Axes Periodic { get; }

    /// <summary>The positively oriented simplices of a unit cube. Bits 0, 1 and 2 of a corner are its x, y and z.</summary>
    public ReadOnlySpan<byte> Pattern => Dimension switch
    {
        1 => [0, 1],
        2 => [0, 1, 3, 0, 3, 2],
        _ => [0, 1, 3, 7, 0, 3, 2, 7, 0, 2, 6, 7, 0, 6, 4, 7, 0, 4, 5, 7, 0, 5, 1, 7],
    };

    public int CellsPerCube => Pattern.Length / (Dimension + 1);

    public int CellCount => CellsPerCube * Cubes(0) * Cubes(1) * Cubes(2);

    public ProblemSize Size => new(counts.Aggregate(1.0, (vertices, count) => vertices * (count + 1.0)), Dimension, Degree: 1);

    public (Point Low, Point High) Bounds => (Vertex(0, 0, 0), Vertex(Ticks(0) - 1, Ticks(1) - 1, Ticks(2) - 1));

    public static Mesh Create((double From, double To)[] ranges, int[] counts, Axes periodic)
    {
        if (periodic != Axes.All && (uint)periodic >= 1 << counts.Length)
        {
            throw new ArgumentException(Invariant($"A mesh of dimension {counts.Length} cannot be periodic in {periodic}."));
        }

        var grid = new BoxGrid(ranges, counts, periodic);
        for (int axis = 0; axis < counts.Length; axis++)
        {
            grid.Validate(axis, ranges[axis].From, ranges[axis].To);
        }

        MemoryBudget.OfMachine.CheckMesh(grid.Size, Launcher.Current);
        return new Mesh(grid);
    }

    public bool IsPeriodic(int axis) => ((int)Periodic >> axis & 1) != 0;

    /// <summary>The cubes along an axis. One that the box lacks has a single cube, and a single tick.</summary>
    public int Cubes(int axis) => axis < Dimension ? counts[axis] : 1;

    /// <summary>The vertices along an axis.</summary>
    public int Ticks(int axis) => axis < Dimension ? counts[axis] + 1 : 1;

    public int Nodes(int axis) => IsPeriodic(axis) ? Cubes(axis) : Ticks(axis);

    /// <summary>The nodes of a space.</summary>
    public int NodeCount(int degree) =>
        Enumerable.Range(0, Dimension).Aggregate(1, (nodes, axis) => nodes * ((degree * counts[axis]) + (IsPeriodic(axis) ? 0 : 1)));

    public Point Vertex(int i, int j, int k) => new(Tick(0, i), Tick(1, j), Tick(2, k));

    public int NodeAt(int i, int j, int k) => (((k % Nodes(2) * Nodes(1)) + (j % Nodes(1))) * Nodes(0)) + (i % Nodes(0));

    public int CubeAt(int i, int j, int k) => (((k * Cubes(1)) + j) * Cubes(0)) + i;

    /// <summary>The same box with other numbers of cubes, and no seams.</summary>
    public Mesh WithCubes(int[] cubes) => Create(ranges, cubes, Axes.None);

    private double Tick(int axis, int i) => axis >= Dimension ? 0
        : i == counts[axis] ? ranges[axis].To
        : ranges[axis].From + ((ranges[axis].To - ranges[axis].From) * i / counts[axis]);

    private void Validate(int axis, double from, double to)
    {
        char name = AxisNames[axis];
        if (!(from < to) || !double.IsFinite(to - from))
        {
            throw new ArgumentException(
                Invariant($"The range of {name} must go from a finite number to a greater one, but is [{from}, {to}]."));
        }

        if (counts[axis] < (IsPeriodic(axis) ? 2 : 1))
        {
            throw new ArgumentException(IsPeriodic(axis)
                ? Invariant($"A periodic direction needs a minimum of 2 cells, but {name} has {counts[axis]}.")
                : Invariant($"The number of cells along {name} must be at least 1, but is {counts[axis]}."));
        }

        double width = (to - from) / counts[axis];
        if (width < 1e-13 * Math.Max(Math.Abs(from), Math.Abs(to)) || width < Simplex.SmallestLength || width > Simplex.LargestLength)
        {
            throw new ArgumentException(Invariant(
                $"Cells of width {width:G3} in {name} = [{from}, {to}] are past the limit of double precision.")
                + " Shift or rescale the coordinates.");
        }
    }
}
