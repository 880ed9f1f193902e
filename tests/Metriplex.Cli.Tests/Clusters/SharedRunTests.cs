using System.Xml.Linq;
using Metriplex.Cli.Tests.Support;

namespace Metriplex.Cli.Tests.Clusters;

/// <summary>A run on several ranks gives the results of a serial one. The ranks here are threads.</summary>
public sealed class SharedRunTests : ClusterWorkspace
{
    private static readonly string[] Plate =
    [
        "mesh.shape=rectangle", "mesh.y=[0, 1]", "mesh.cells=[7, 5]", "mesh.degree=2", "initial.u=cos (pi * x) + y + random / 10",
        "probes.middle=[0.5, 0.5]",
    ];

    [Theory]
    [InlineData("KdV/kdv", 3, "mesh.cells=64 time.end=0.1 time.steps=4 time.order=4")]
    [InlineData("KdV/kdv", 5, "mesh.cells=3 time.end=0.1 time.steps=2")]
    [InlineData("CahnHilliard/cahn-hilliard", 4, "mesh.cells=12 time.end=1e-7")]
    [InlineData("NavierStokes/torus", 3, "mesh.cells=10 mesh.degree=2 time.end=0.02 time.steps=3 time.scheme=midpoint")]
    [InlineData("Barotropic/barotropic", 3, "time.end=0.2 time.steps=2")]
    [InlineData("Conduction/nafems-t4", 2, "mesh.cells=[6,10]")]
    [InlineData("HeatedCavity/heated-cavity", 3, "mesh.cells=4 time.end=3e-4")]
    [InlineData("Maxwell/maxwell", 2, "mesh.cells=2 time.end=0.05 time.steps=2")]
    [InlineData("Flag/flag", 3, "time.end=0.01 time.steps=2")]
    public void AShippedCaseGivesTheSerialResults(string name, int ranks, string settings)
    {
        string[] Into(string folder) => ["run", Shipped(name), "--out", folder, .. Sets([.. settings.Split(' '), "output.frames=1"])];
        Result serial = Succeed(Into("serial")), shared = OnThreads(ranks, Into("shared"));

        AssertDone(shared);
        AssertSameResults("serial", "shared");
        Assert.Equal(serial.Error, shared.Error);
    }

    [Theory]
    [InlineData(3, 2)]
    [InlineData(3, 1)]
    [InlineData(1, 4)]
    public void ACheckpointResumesOnAnyNumberOfRanks(int before, int after)
    {
        Succeed(RunRod("serial", Plate));

        AssertDone(OnThreads(before, RunRod("shared", [.. Plate, "time.end=0.05", "time.steps=5", "output.frames=1"])));
        AssertDone(OnThreads(after, RunRod("shared", [.. Plate, "--resume"])));

        AssertSameResults("serial", "shared");
        Assert.Equal(FrameTimes("serial"), FrameTimes("shared"));
    }

    [Fact]
    public void ThePiecesOfAFrameHoldEachCellOnceAndStartAnotherRun()
    {
        AssertDone(OnThreads(3, RunRod("shared", Plate)));

        IEnumerable<XElement> pieces = XDocument.Load("shared/solution_0002.pvtu").Descendants("Piece")
            .Select(piece => XDocument.Load(Path.Combine("shared", (string)piece.Attribute("Source")!)).Descendants("Piece").Single());
        Assert.Equal(2 * 7 * 5, pieces.Sum(piece => (int)piece.Attribute("NumberOfCells")!));
        Table next = Solve([.. Plate, "initial.u={ file = 'shared/solution_0002.pvtu' }"]);
        Assert.Equal(Series("shared")["S"][^1], next["S"][0], 1e-13);
    }

    [Theory]
    [InlineData(2, "initial.u=sqrt (0.9 - x)")]
    [InlineData(2, "probes.far=[3]")]
    [InlineData(2, "boundary.nowhere.u=0")]
    [InlineData(2, "boundary.xmax.u=sqrt (0.05 - t)")]
    public void AFaultAtOnePlaceEndsAllRanksAsItEndsASerialRun(int status, string setting)
    {
        Result serial = Invoke(RunRod("serial", setting)), shared = OnThreads(3, RunRod("shared", setting));

        Assert.Equal((status, status), (serial.Status, shared.Status));
        Assert.Equal(serial.Error, shared.Error);
    }

    [Fact]
    public void AStudyOfConvergenceFindsTheSerialOrders()
    {
        string[] study = ["converge", "rod.toml", .. Sets(RodSolution, "time.order=6", "mesh.cells=12")];

        Assert.Equal(Succeed([.. study, "--out", "study"]).Out, OnThreads(3, [.. study, "--out", "study", "--force"]).Out);
    }
}
