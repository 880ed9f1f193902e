using System.Runtime;
using Metriplex.Cli.Host;

namespace Metriplex.Cli.Compilation;

/// <summary>Lets a second core prepare, ahead of need, the methods that an earlier run used.</summary>
/// <remarks>
/// Generic code and inner loops are not precompiled, and the rest must still be linked. The runtime neither checks a profile nor
/// writes it atomically, and a torn one can crash it, so it is only ever given a private copy of a checked entry of the cache.
/// The runtime has one profile for the whole process, which is why this is static.
/// </remarks>
internal static class JitProfile
{
    private const string AnyCase = "profile of a run";
    private const string Compiling = "profile of a run that compiles";
    private const string FileName = "profile";

    private static UserCache? cache;
    private static Recording? recording;

    /// <summary>Follows the profile of a case. One that has none yet follows that of another, and records its own.</summary>
    /// <param name="identity">Tells one case from another. A profile that fits badly only saves less time.</param>
    public static void BeginRun(string identity)
    {
        if (Environment.ProcessorCount > 1 && (cache = UserCache.Open()) is not null)
        {
            ProfileOptimization.SetProfileRoot(cache.Folder);
            Begin(cache, [$"{AnyCase} of {identity}", AnyCase]);
        }
    }

    /// <summary>Turns to the profile of a run that must first compile its model.</summary>
    public static void BeginCompiling()
    {
        if (cache is not null)
        {
            End(keep: false);
            Begin(cache, [Compiling]);
        }
    }

    /// <param name="keep">Whether the run got far enough for its profile to serve later ones.</param>
    public static void End(bool keep)
    {
        if (cache is null)
        {
            return;
        }

        if (keep && recording is { } made)
        {
            Attempt(() => Store(cache, made));
        }

        recording = null;
        ProfileOptimization.StartProfile(null);
    }

    private static void Store(UserCache cache, Recording made) => InFolder(made.Folder, file =>
    {
        ProfileOptimization.StartProfile(null);
        var profile = File.ReadAllBytes(file);
        Array.ForEach(made.Keys, key => cache.Store(key, profile));
    });

    private static void Begin(UserCache cache, string[] keys) => Attempt(() =>
    {
        var own = cache.Find(keys[0]);
        var name = FileName + UserCache.PrivateSuffix();
        InFolder(Path.Combine(cache.Folder, name), file =>
        {
            if ((own ?? cache.Find(keys[^1])) is { } profile)
            {
                File.WriteAllBytes(file, profile);
            }

            ProfileOptimization.StartProfile(Path.Combine(name, FileName));
        });
        recording = own is null ? new Recording(keys, Path.Combine(cache.Folder, name)) : null;
    });

    // The runtime writes each profile when it ends. Without the folder it cannot, which saves time, and a killed run leaves nothing.
    private static void InFolder(string folder, Action<string> useFile)
    {
        var file = Path.Combine(Directory.CreateDirectory(folder).FullName, FileName);
        try
        {
            useFile(file);
        }
        finally
        {
            File.Delete(file);
            Directory.Delete(folder);
        }
    }

    private static void Attempt(Action action)
    {
        try
        {
            action();
        }
        catch (Exception exception) when (WriteFailure.Is(exception))
        {
            // Without a profile, a run only starts more slowly.
        }
    }

    private sealed record Recording(string[] Keys, string Folder);
}
