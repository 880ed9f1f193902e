using Metriplex.Assemblers;
using Metriplex.Cli.Cases;
using Metriplex.Cli.Host;

namespace Metriplex.Cli.Tests.Vectors;

public sealed class VectorInputTests : VectorWorkspace
{
    [Theory]
    [InlineData("flow", "initial.u = 1", "a list of 2 formulas")]
    [InlineData("flow", "initial.u = [1, 2, 3]", "a list of 2 formulas")]
    [InlineData("flow", "initial.u = []", "a list of 2 formulas")]
    [InlineData("flow", "initial.u = [[1, 2], 3]", "a number, or a formula")]
    [InlineData("flow", "initial.u = { x = 1, y = 0 }", "Unknown key 'x'")]
    [InlineData("flow", "initial.u = { project = 'x' }", "a list of 2 formulas")]
    [InlineData("flow", "initial.u = { table = 'u.csv' }", "a list of 2 files")]
    [InlineData("flow", "initial.u = { points = 'u.csv' }", "Give formulas")]
    [InlineData("flow", "initial.u = ['1 / (x - x)', 0]", "")]
    [InlineData("flow", "initial.pressure = 0", "takes no initial data")]
    [InlineData("flow", "initial.doubled = 0", "takes no initial data")]
    [InlineData("flow", "boundary.xmin.u = 1", "a list of 2 formulas")]
    [InlineData("flow", "boundary.xmin.u = { z = 0 }", "Unknown component 'z'")]
    [InlineData("flow", "boundary.xmin.u = {}", "Fix some of the components")]
    [InlineData("flow", "boundary.xmin.u = { normal = [0, 0] }", "a number, or a formula")]
    [InlineData("flow", "boundary.xmin.u = { table = 'u.csv' }", "Name its component")]
    [InlineData("flow", "boundary.xmin.u = 'free'", "Leave 'u' out")]
    [InlineData("flow", "boundary.xmin.pressure = 0", "no side can fix it")]
    [InlineData("flow", "boundary.xmin.doubled = [0, 0]", "no side can fix it")]
    [InlineData("flow", "boundary.xmin.deltaH_u = [0, 0]", "Fix the field")]
    [InlineData("flow", "exact.u = 'x'", "a list of 2 formulas")]
    [InlineData("flow", "exact.pressure = [0, 0]", "the field is a scalar")]
    [InlineData("waves", "initial.B = [0, 0]", "the field is a scalar")]
    [InlineData("waves", "initial.B = 'log (x - 1)'", "not finite")]
    [InlineData("waves", "initial.E = ['log (x - 1)', 0]", "not finite")]
    [InlineData("waves", "initial.E = { project = ['log (x - 1)', 0] }", "not finite")]
    [InlineData("waves", "initial.E = ['random', 0]", "Give formulas of position")]
    [InlineData("waves", "boundary.xmin.B = 0", "no values on a side")]
    [InlineData("waves", "boundary.xmin.B = [0, 0]", "the field is a scalar")]
    [InlineData("waves", "boundary.xmin.E = { normal = 0 }", "Give a whole vector")]
    [InlineData("waves", "boundary.xmin.E = { y = 0 }", "Give a whole vector")]
    [InlineData("waves", "boundary.xmin.E = [0, 'log (y - 1)']", "not finite")]
    [InlineData("waves", "exact.E = [0, 'log (x - 1)']", "not finite")]
    [InlineData("cavity", "initial.B = [0, 'random', 0]", "Give formulas of position")]
    [InlineData("cavity", "boundary.xmin.B = { x = 0 }", "fixes its normal part")]
    [InlineData("globe", "initial.u = [1, 0]", "a list of 3 formulas")]
    [InlineData("layers", "boundary.xmin.level = 0", "no side can fix it")]
    [InlineData("layers", "boundary.xmin.f = [0, 0]", "the field is a scalar")]
    public void BadInputIsRefusedAtItsLine(string name, string setting, string remedy)
    {
        var key = setting[..(setting.IndexOf('=', StringComparison.Ordinal) + 1)];
        string[] lines = [.. File.ReadLines($"{name}.toml").Where(line => !line.StartsWith(key, StringComparison.Ordinal)), setting];
        File.WriteAllLines("bad.toml", lines);

        AssertRefused(Run("bad", "result"), $"bad.toml({lines.Length},", remedy);
    }

    [Theory]
    [InlineData("initial.u=[sin y, 2]", "initial.u", "[sin y, 2]")]
    [InlineData("initial.u.y=2 * x", "initial.u", "[sin x * cos y, 2 * x]")]
    [InlineData("boundary.all.u={ x = 1 }", "boundary.all.u.x", "1")]
    public void SetChangesAListOrOneOfItsEntries(string assignment, string path, string value)
    {
        var leaf = Assert.Single(CaseFile.Read("flow.toml", [assignment]).Root.Find(path.Split('.')[0])!.Leaves());

        Assert.Equal((path, value), (leaf.Path, leaf.Source));
    }

    [Fact]
    public void SettingOneComponentNeverFreesTheOthers() =>
        AssertRefused(Run("flow", "result", "boundary.all.u=0", "boundary.all.u.x=1"), "Set its whole value");

    [Theory]
    [InlineData("flow", "mesh.cells=12")]
    [InlineData("waves", "mesh.cells=12", "mesh.degree=3")]
    [InlineData("cavity", "mesh.cells=5", "mesh.degree=1")]
    [InlineData("cavity", "mesh.cells=5")]
    public void TheSizeOfASystemIsKnownBeforeItIsBuilt(string name, params string[] words)
    {
        var file = CaseFile.Read($"{name}.toml", [.. words, "mesh.periodic=true"]);
        var prepared = new PreparedCase(file, threads: 1, new Terminal(TextWriter.Null, TextWriter.Null));
        var space = prepared.Mesh.CreateSpace(prepared.Scope, refinement: 1);
        var assembler = new Simulation(prepared.Model, space).Assembler;
        DiscreteSpace[] blocks = [.. assembler.Spaces.Fields, .. assembler.Spaces.Multipliers];
        var (unknowns, entries, _, _) =
            SystemSize.Of(space.Mesh.Dimension, space.Mesh.CellCount, space.Degree, [.. blocks.Select(block => block.Kind)], false);

        Assert.Equal(blocks.Sum(block => block.DofCount), unknowns, 1e-6);
        Assert.Equal(blocks.Sum(test => blocks.Sum(trial => assembler.Matrices(test, trial).Pattern.Columns.Length)), entries, 1e-4);
    }

    [Theory]
    [InlineData("run", "cavity", "mesh.cells=15")]
    [InlineData("run", "flow", "mesh.cells=130", "time.order=6")]
    [InlineData("run", "flow", "mesh.cells=130")]
    [InlineData("converge", "cavity")]
    public void ACaseThatWouldNotFitIsRefused(string command, string name, params string[] words)
    {
        var result = Finish(Start([command, $"{name}.toml", .. Sets(words)], ("DOTNET_GCHeapHardLimit", "0x10000000")));

        Assert.True(result.Status == 2, result.Error);
        Assert.Contains("is too large", result.Error, StringComparison.Ordinal);
    }
}
