using Metriplex.Processes;
using static System.FormattableString;

namespace Metriplex;

/// <summary>What the memory and the work of a problem grow with.</summary>
/// <param name="Nodes">The degrees of freedom of one unknown.</param>
/// <param name="Dimension">That of the cells.</param>
/// <param name="Degree">That of the elements.</param>
/// <param name="BandWidth">For an unbranched line, which is factored as a band: its half width in nodes. Otherwise zero.</param>
internal readonly record struct ProblemSize(double Nodes, int Dimension, int Degree, int BandWidth = 0)
{
    /// <summary>The mean number of nodes that share a cell with a node, which is the length of a matrix row.</summary>
    public double RowLength => (Dimension, Degree) switch
    {
        (1, _) => Degree + 2,
        (2, _) => 2 + (5 * Degree),
        _ => Degree == 1 ? 15 : Degree == 2 ? 29 : 49,
    };
}

/// <summary>The size of the equations of a step, whose unknowns lie in any spaces.</summary>
/// <param name="Unknowns">All their degrees of freedom.</param>
/// <param name="Entries">Those of the Jacobian.</param>
/// <param name="SharedEntries">Those that it would have with just one unknown in each space.</param>
/// <param name="HasMultiplier">Whether there is a constraint.</param>
internal readonly record struct SystemCounts(double Unknowns, double Entries, double SharedEntries, bool HasMultiplier);

/// <summary>Estimates the memory of a run, so that one that the system would kill is refused before it has begun.</summary>
/// <remarks>The estimate is from below, so that a run that would fit is not refused.</remarks>
internal readonly record struct MemoryBudget(long AvailableBytes)
{
    // Measured for one field on triangles of degree 1, whose rows are this long: the mesh, tables, vectors and factors.
    private const double BytesPerNode = 1500;
    private const double MeasuredRowLength = 7;

    // The state, its copies, the residuals and the iterates that a solver keeps.
    private const double BytesPerUnknown = 25 * sizeof(double);

    // Of the matrices between the spaces: a value, its column, and its place in the tables of the cells.
    private const double BytesPerSharedEntry = sizeof(double) + (2 * sizeof(int));

    // A constraint has a second matrix with incomplete factors, to project states, and both have tables of indices.
    private const double BytesToProject = 28;

    // Pivoting spreads a band of half width w over four times that.
    private const int Bands = 4;

    // Complete factors are optional, so they must leave room for all else, and for the copies that are made while factoring.
    private const int PartsForFactors = 3;

    /// <summary>The memory of this machine, or the limit of its container.</summary>
    public static MemoryBudget OfMachine => new(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);

    /// <summary>What each of some ranks may use, which is the same on all of them.</summary>
    public static MemoryBudget Of(Ranks ranks) =>
        ranks.AreSeveral ? new((long)ranks.Min(OfMachine.AvailableBytes / (Launcher.Current?.OnMachine ?? 1))) : OfMachine;

    /// <summary>The bytes of a run whose solver stores a Jacobian, and its cheapest factors, for so many unknowns a node.</summary>
    public static double Estimate(ProblemSize size, int unknowns = 1)
    {
        double factors = size.BandWidth > 0 ? Bands * sizeof(double) * size.BandWidth : sizeof(float) * size.RowLength;
        double jacobian = (double)unknowns * unknowns * ((sizeof(double) * size.RowLength) + factors);
        return size.Nodes * Math.Max(BytesPerNode * Math.Max(1, size.RowLength / MeasuredRowLength), jacobian);
    }

    public bool AllowsFactors(long bytes) => bytes <= AvailableBytes / PartsForFactors;

    /// <summary>Refuses a mesh or a space on which not even one field could run.</summary>
    /// <param name="size">Its size.</param>
    /// <param name="launcher">The processes that may share it, if it is not to be built whole.</param>
    public void CheckMesh(ProblemSize size, Launcher? launcher = null)
    {
        // A checkpoint numbers the nodes and the cells of the whole mesh, of which a cube has six, with 32 bits.
        double cellsPerNode = (size.Dimension == 3 ? 6 : size.Dimension) / Math.Pow(size.Degree, size.Dimension);
        double bytes = (double)AvailableBytes * (launcher?.Machines ?? 1), byMemory = Math.Floor(bytes / Estimate(size with { Nodes = 1 }));
        double byIndices = Math.Floor(Array.MaxLength / Math.Max(2 * size.RowLength / (launcher?.Size ?? 1), Math.Max(1, cellsPerNode)));
        if (size.Nodes <= Math.Min(byMemory, byIndices))
        {
            return;
        }

        string subject = size.Degree == 1 ? ": it has" : Invariant($" for degree {size.Degree}: it would have");
        string limit = byMemory < byIndices
            ? Invariant($"the limit with {bytes / 1e9:0.#} GB of memory is {byMemory:N0}")
            : Invariant($"the limit of 32-bit indices is {byIndices:N0}");
        throw new ArgumentException(
            Invariant($"The mesh is too large{subject} about {size.Nodes:N0} nodes, and {limit}. Use fewer cells."));
    }

    /// <summary>Refuses steps of an order whose Jacobians would not fit.</summary>
    public void CheckSteps(ProblemSize size, int order, int unknowns)
    {
        if (Estimate(size, unknowns) is var bytes && bytes > AvailableBytes)
        {
            throw new SetupException(
                SetupSubject.Mesh,
                "cells",
                Invariant($"The run is too large: a step of order {order} has {unknowns} unknowns at each of {size.Nodes:N0} nodes. ")
                + Invariant($"That needs more than {bytes / 1e9:G3} GB of memory, and there are {AvailableBytes / 1e9:G3} GB. ")
                + Remedy(order));
        }
    }

    /// <summary>Likewise for unknowns in any spaces.</summary>
    public void CheckSystem(SystemCounts system, int order)
    {
        (double unknowns, double entries) = (system.Unknowns, system.Entries);
        double factors = sizeof(float) + (system.HasMultiplier ? BytesToProject : 0);
        double bytes =
            (entries * (sizeof(double) + factors)) + (system.SharedEntries * BytesPerSharedEntry) + (unknowns * BytesPerUnknown);
        if (bytes > AvailableBytes || entries > Array.MaxLength)
        {
            string limit = bytes > AvailableBytes
                ? Invariant($"That needs more than {bytes / 1e9:G3} GB of memory, and there are {AvailableBytes / 1e9:G3} GB.")
                : Invariant($"Its matrix has {entries:N0} entries, and the limit of 32-bit indices is {Array.MaxLength:N0}.");
            throw new SetupException(
                SetupSubject.Mesh,
                "cells",
                Invariant($"The run is too large: a step of order {order} has at least {unknowns:N0} unknowns. {limit} {Remedy(order)}"));
        }
    }

    private static string Remedy(int order) =>
        order > 2 ? "Use fewer cells, a lower degree or a lower order." : "Use fewer cells or a lower degree.";
}
