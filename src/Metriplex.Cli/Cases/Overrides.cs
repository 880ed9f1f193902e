using Metriplex.Cli.Input;
using Metriplex.Compiler.Diagnostics;

namespace Metriplex.Cli.Cases;

/// <summary>Applies <c>--set key=value</c> to a case.</summary>
internal static class Overrides
{
    private const int LongestEcho = 120;

    public static void Apply(Setting root, string assignment)
    {
        // ReplaceLineEndings would compile its tables first, which takes a fiftieth of a short run.
        var place = new Place($"--set {Wording.Abridge(string.Join(' ', assignment.Split('\r', '\n')), LongestEcho)}");
        if (assignment.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } key, { Length: > 0 } value])
        {
            throw place.Error("Write --set key=value, such as --set time.steps=400.");
        }

        // A shell removes quotes, so a Greek or spaced name, and a formula or word, may come without them.
        var quotedKey = key.AsSpan().IndexOfAny("\"'") >= 0 ? key : string.Join('.', key.Split('.').Select(Quote));
        var change = TomlReader.TryReadAssignment($"{quotedKey} = {value}", place)
            ?? TomlReader.TryReadAssignment($"{quotedKey} = {QuoteValue(value)}", place)
            ?? throw place.Error("This is not a key and a value. Write, for example, --set time.steps=400.");
        Merge(root, change, isWhole: value.StartsWith('{'));
    }

    // Only triple quotes may hold an apostrophe, as in a path, or a line break.
    private static string Quote(string text) =>
        text.Contains('\'', StringComparison.Ordinal) || text.Contains('\n', StringComparison.Ordinal)
            ? $"'''{text.Trim()}'''"
            : $"'{text.Trim()}'";

    private static string QuoteValue(string value) => value switch
    {
        ['[', .. var items, ']'] => $"[{string.Join(", ", items.Split(',').Select(item => Quote(item.Trim().Trim('"', '\''))))}]",
        _ => Quote(value),
    };

    /// <param name="target">A table of the case.</param>
    /// <param name="change">The same table in the assignment.</param>
    /// <param name="isWhole">Whether the value was written as a table. That replaces all the conditions of a field on a side.</param>
    private static void Merge(Setting target, Setting change, bool isWhole)
    {
        foreach (var entry in change.Table.Values)
        {
            foreach (var rival in RivalsOf(entry))
            {
                if (target.Find(rival) is { KeyPlace.Line: > 0 })
                {
                    target.Table.Remove(rival);
                }
            }

            var existing = target.Find(entry.Name);
            var path = entry.Path.Split('.');
            var isCondition = path is ["boundary", _, _];
            var isOfField = isCondition || path is ["initial" or "exact", _] or ["initial", _, "project"];
            if (entry.Value is SettingTable && existing?.Value is SettingTable && !(isWhole && isCondition))
            {
                Merge(existing, entry, isWhole);
            }
            else
            {
                target.Table[entry.Name] = isOfField && !isWhole && existing is not null ? WithComponent(existing, entry) : entry;
            }
        }
    }

    /// <summary>Setting u.x changes one entry of a list. To put it in place of the list would free the other components.</summary>
    private static Setting WithComponent(Setting existing, Setting change)
    {
        if (change.Value is not SettingTable { Count: 1 } table
            || Array.IndexOf(Components.Axes, table.GetAt(0).Key) is not (>= 0 and var axis))
        {
            return change;
        }

        return existing.Value is Setting[] list && axis < list.Length
            ? existing with { Value = (Setting[])[.. list[..axis], table.GetAt(0).Value, .. list[(axis + 1)..]] }
            : throw change.Place.Error(
                $"'{existing.Path}' is {existing.Source}, which is no list with a component {Components.Axes[axis]}. Set its whole value.");
    }

    // A key cannot be removed from the command line, so setting one drops those of the file that it excludes.
    private static string[] RivalsOf(Setting entry) => entry.Path.Split('.') switch
    {
        ["time", "steps"] => ["step"],
        ["time", "step"] => ["steps"],
        ["initial", _, "file"] => [.. InitialData.Sources.Except(["file"])],
        ["initial", _, var source] when InitialData.Sources.Contains(source) =>
            [.. InitialData.Sources.Except([source]), "field"],
        ["coefficients", _, not TableFile.Key] => [TableFile.Key],
        ["mesh", "file"] => MeshShape.File.ForeignKeys,
        ["mesh", "shape"] => MeshShape.Read(entry).ForeignKeys,
        _ => [],
    };
}
