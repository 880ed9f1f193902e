using Metriplex.IO;

namespace Metriplex.Cli.Tests.Vectors;

public sealed class VectorResumeTests : VectorWorkspace
{
    private const string Lid = "boundary.ymax.u=[{ table = 'lid.csv' }, 0]";

    private static readonly string Fixtures = Path.Combine(AppContext.BaseDirectory, "Fixtures");

    [Theory]
    [InlineData("flow")]
    [InlineData("flow", "boundary.all.u=0", "boundary.ymax.u=[t * sin x ** 2, 0]", "initial.u=0", "time.scheme=radau")]
    [InlineData("flow", "mesh.file=slanted.msh", "initial.u=[1.5 - y, x - 2]")]
    [InlineData("waves")]
    [InlineData("waves", "mesh.degree=3", "boundary.all.E=[t, t * x]")]
    [InlineData("cavity")]
    [InlineData("globe")]
    [InlineData("layers")]
    public void AResumedRunEndsAsAnUndisturbedOne(string name, params string[] words)
    {
        WriteSlantedMesh();
        Succeed(Run(name, "whole", words));
        Succeed(Run(name, "parts", [.. words, "time.end=0.1", "output.frames=1"]));
        Assert.Contains("after 2 steps", Succeed(Run(name, "parts", [.. words, "--resume"])).Error, StringComparison.Ordinal);

        Frame whole = new(FramePath("whole", 2)), parts = new(FramePath("parts", 2));
        Assert.All(whole.Shapes.Keys, field => Assert.InRange(parts.Miss(field, whole), 0, 1e-9));
        Assert.InRange(whole.Miss(whole.Shapes.Keys.First(), new Frame(FramePath("whole", 1))), 1e-3, 1);
    }

    [Fact]
    public void AChangedListOrTableIsAnotherCase()
    {
        File.WriteAllText("lid.csv", "t,value\n0,0\n1,0\n");
        Succeed(Run("flow", "result", Lid, "time.end=0.1"));

        AssertRefused(Run("flow", "result", Lid, "initial.u.y=0", "--resume"), "initial.u was [", "and is now [sinx*cosy,0]");
        AssertRefused(Run("flow", "result", Lid, "boundary.ymax.u.y=t", "--resume"), "boundary.ymax.u.y was 0, and is now t");
        File.Move("lid.csv", "moved.csv");
        File.WriteAllText("lid.csv", "t,value\n0,0\n1,2\n");
        AssertRefused(Run("flow", "result", Lid, "--resume"), "boundary.ymax.u.x.table was a table with the checksum");
        Succeed(Run("flow", "result", Lid.Replace("lid", "moved", StringComparison.Ordinal), "--resume"));
    }

    [Theory]
    [InlineData(-1, 0, "do not fit together")]
    [InlineData(-1, 1, "do not fit the model's spaces")]
    [InlineData(int.MaxValue / 2, 0, "do not fit together")]
    [InlineData(-100_000, 100_000, "do not fit together")]
    public void LengthsThatDoNotFitAreDamageEvenUnderARightChecksum(int first, int second, string cause)
    {
        const string Saved = "result/checkpoint.mpxc";
        Succeed(Run("waves", "result", "time.end=0.1"));
        CheckpointHeader header;
        using (var saved = new CheckpointReader(Saved, Ranks.Alone, HistoryNotes.IsLong))
        {
            header = saved.Header;
        }

        using (var file = File.Create(Saved))
        {
            int[] lengths = [header.Lengths![0] + first, header.Lengths[1] + second];
            var fields = header.Lengths.Select(length => new StreamedValues(length, write => write(new double[length])));
            CheckpointFormat.Write(file, header with { Lengths = lengths }, new Dictionary<string, StreamedValues>(), fields);
        }

        AssertRefused(Run("waves", "result", "--resume"), "is damaged", cause);
        File.WriteAllBytes(Saved, File.ReadAllBytes(Saved)[..^9]);
        AssertRefused(Run("waves", "result", "--resume"), "is damaged", "checksum");
    }

    /// <summary>The fixture pins the numbering, the orientation and the scale of the degrees of freedom of each space.</summary>
    [Fact]
    public void ACheckpointOfFormatTwoStillResumes()
    {
        var fixture = Path.Combine(Fixtures, "format-2");
        Directory.CreateDirectory("old");
        foreach (var name in (string[])["checkpoint.mpxc", "series.csv"])
        {
            File.Copy(Path.Combine(fixture, name), Path.Combine("old", name));
        }

        string[] longer = ["run", Path.Combine(fixture, "block.toml"), "--set", "time.end=0.2", "--set", "output.frames=1", "--out"];
        Assert.Equal(2, BitConverter.ToInt32(File.ReadAllBytes("old/checkpoint.mpxc"), 4));
        Assert.Contains("after 2 steps", Succeed([.. longer, "old", "--resume"]).Error, StringComparison.Ordinal);

        Succeed([.. longer, "new"]);
        Frame resumed = new(FramePath("old", 0)), fresh = new(FramePath("new", 1));
        Assert.All((string[])["E", "B", "h", "q"], field => Assert.InRange(resumed.Miss(field, fresh), 0, 1e-9));
    }

    /// <summary>A parallelogram, whose slanted slip walls give their nodes frames of their own.</summary>
    private static void WriteSlantedMesh()
    {
        const int Side = 5;
        var nodes = Enumerable.Range(0, Side * Side).Select(node => $"{node + 1} {(node % Side) + (0.5 * (node / Side))} {node / Side} 0");
        var cells = Enumerable.Range(1, Side * (Side - 1)).Where(node => node % Side > 0)
            .SelectMany(node => new[] { $"{node} {node + 1} {node + Side}", $"{node + 1} {node + Side + 1} {node + Side}" })
            .Select((corners, cell) => $"{cell + 1} 2 0 {corners}").ToArray();
        File.WriteAllLines("slanted.msh",
        [
            "$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", $"{Side * Side}", .. nodes, "$EndNodes",
            "$Elements", $"{cells.Length}", .. cells, "$EndElements",
        ]);
    }
}
