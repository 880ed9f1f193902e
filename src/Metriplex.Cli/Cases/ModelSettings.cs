using System.Globalization;
using Metriplex.Cli.Input;

namespace Metriplex.Cli.Cases;

/// <summary>Gives a simulation the <c>[places]</c> and the <c>[coefficients]</c> of a case.</summary>
internal sealed class ModelSettings(CaseFile file, FormulaScope scope, Simulation simulation)
{
    private const string Elsewhere = "default";

    private readonly ModelDefinition model = simulation.Definition;

    /// <summary>
    /// The name as the case or the mesh spells it, if just one differs from it by no more than letter case and separators.
    /// </summary>
    public static string Spelling(string name, IReadOnlyCollection<string> known) =>
        !known.Contains(name) && known.Where(other => Words.Match(other, name)).Distinct().ToArray() is [var match] ? match : name;

    private string[] Names =>
        [.. simulation.LocalSpace.Mesh.BoundaryNames, .. simulation.LocalSpace.Mesh.RegionNames, .. Places.Select(entry => entry.Name)];

    private IEnumerable<Setting> Places => file.Root.Entries("places");

    public void SetPlaces()
    {
        foreach (var entry in Places)
        {
            if (entry.Value is SettingTable)
            {
                entry.AllowOnly(["where"]);
                simulation.SetPlace(entry.Name, scope.Condition(entry.Require("where", "where = \"x < 0.5\"")));
            }
            else
            {
                simulation.SetPlace(entry.Name, Array.ConvertAll(entry.Value as Setting[] ?? [entry], Group));
            }
        }

        // A fault is one even in a place that nothing uses, which is likely a misspelt one of the model.
        foreach (var entry in Places)
        {
            simulation.Places.Find(entry.Name);
        }

        for (var place = 0; place < model.BoundaryNames.Count + model.RegionNames.Count; place++)
        {
            simulation.Places.OfModel(place);
        }
    }

    public void SetCoefficients()
    {
        file.Root.Find("coefficients")?.AllowOnly([.. model.Coefficients.Select(coefficient => coefficient.Name)], "coefficient");
        foreach (var entry in file.Root.Entries("coefficients"))
        {
            var values = simulation[model.Coefficients.First(coefficient => coefficient.Name == entry.Name)];
            var isByPlace = entry.Value is SettingTable table && (!table.ContainsKey(TableFile.Key) || Names.Contains(TableFile.Key));
            if (isByPlace && entry.Table.Count == 0)
            {
                throw entry.Expected("a number, a formula, a table, or values by region");
            }

            foreach (var piece in isByPlace ? entry.Table.Values : (IEnumerable<Setting>)[entry])
            {
                Set(values, isByPlace && piece.Name != Elsewhere ? Spelling(piece.Name, Names) : null, piece);
            }
        }
    }

    private void Set(CoefficientValues values, string? place, Setting entry)
    {
        var function = scope.Function(entry, file.Folder);
        if (place is null)
        {
            values.Set(function);
            return;
        }

        try
        {
            values.Set(place, function);
        }
        catch (SetupException exception)
        {
            throw entry.KeyPlace.Error(exception.Message);
        }
    }

    private string Group(Setting item) => item.Value switch
    {
        string name => Spelling(name, Names),
        long number => number.ToString(CultureInfo.InvariantCulture),
        _ => throw item.Expected("a name or a number of the mesh, a list of those, or { where = \"...\" }"),
    };
}
