using Metriplex.Cli.Input;

namespace Metriplex.Cli.Output;

/// <summary>Where the user wants results. Nothing on the disk changes before <see cref="Open(Ranks)"/>.</summary>
/// <param name="Chosen">The folder given by <c>--out</c>, if any.</param>
/// <param name="Default">The folder otherwise, to which -2, -3, … is added while it is taken.</param>
/// <param name="Existing">What to do about earlier results.</param>
internal sealed record OutputRequest(string? Chosen, string Default, ExistingResults Existing)
{
    /// <summary>The folder with the run to resume, if there is one.</summary>
    public string? FolderToResume => Existing == ExistingResults.Resume && Directory.Exists(Named) ? Named : null;

    private bool TakesNextFree => Chosen is null && Existing == ExistingResults.Refuse;

    private string Named => Chosen ?? (Existing == ExistingResults.Resume ? Latest : null) ?? Default;

    private string? Latest => Candidates().TakeWhile(Directory.Exists).Reverse().MaxBy(OutputFolder.LastWritten);

    /// <summary>Refuses at once what <see cref="Open(Ranks)"/> would refuse after a long set-up.</summary>
    public void Check()
    {
        if (Chosen is not null && Chosen.Trim().Length == 0)
        {
            throw Place.CommandLine.Error("--out needs the name of a folder.");
        }

        for (var path = TakesNextFree ? Path.GetDirectoryName(Default) : Named; !string.IsNullOrEmpty(path); path = Path.GetDirectoryName(path))
        {
            if (File.Exists(path))
            {
                throw Place.CommandLine.Error($"'{path}' is a file, so results cannot go in it. Choose a folder with --out.");
            }
        }

        if (Chosen is not null && Existing == ExistingResults.Refuse && OutputFolder.HoldsResults(Chosen))
        {
            throw Place.CommandLine.Error(
                $"The folder '{Chosen}' holds results already. Add --force to replace them or --resume to continue a run, or choose another --out.");
        }
    }

    /// <summary>Rank 0 takes the folder, and tells the others which it is.</summary>
    public OutputFolder Open(Ranks ranks)
    {
        var taken = ranks.IsRoot ? Open() : null;
        try
        {
            var path = ranks.First(taken?.Path)!;
            return taken ?? OutputFolder.OfAnother(path);
        }
        catch
        {
            taken?.Dispose();
            throw;
        }
    }

    public OutputFolder Open()
    {
        if (TakesNextFree)
        {
            return Candidates().Select(TryOpenFree).First(folder => folder is not null)!;
        }

        var folder = OutputFolder.TryOpen(Named) ?? throw Place.CommandLine.Error($"Another run is writing to the folder '{Named}'.");
        try
        {
            // Another run may have come and gone since the first check.
            Check();
            return folder;
        }
        catch
        {
            folder.Dispose();
            throw;
        }
    }

    private static OutputFolder? TryOpenFree(string path)
    {
        var folder = File.Exists(path) || OutputFolder.HoldsResults(path) ? null : OutputFolder.TryOpen(path);
        if (folder is not null && OutputFolder.HoldsResults(path))
        {
            folder.Dispose();
            return null;
        }

        return folder;
    }

    private IEnumerable<string> Candidates()
    {
        yield return Default;
        for (var number = 2; ; number++)
        {
            yield return $"{Default}-{number}";
        }
    }
}
