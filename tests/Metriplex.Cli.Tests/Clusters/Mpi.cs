namespace Metriplex.Cli.Tests.Clusters;

/// <summary>Whether the tests that start real ranks can run here.</summary>
internal static class Mpi
{
    /// <summary>Why they are skipped, or null. CI sets the variable, so that they fail there instead.</summary>
    public static string? Lack { get; } = Environment.GetEnvironmentVariable("METRIPLEX_TEST_MPI") == "required" || IsInstalled
        ? null
        : "Needs PETSc and Open MPI. On Debian, install libpetsc-real3.18 and openmpi-bin.";

    private static bool IsInstalled => File.Exists("/usr/bin/mpirun.openmpi")
        && Directory.EnumerateDirectories("/usr/lib", "*-linux-gnu")
            .Any(folder => Directory.GetFiles(folder, "libpetsc_real.so.*").Length > 0);
}

public sealed class MpiFactAttribute : FactAttribute
{
    public MpiFactAttribute() => Skip = Mpi.Lack;
}

public sealed class MpiTheoryAttribute : TheoryAttribute
{
    public MpiTheoryAttribute() => Skip = Mpi.Lack;
}
