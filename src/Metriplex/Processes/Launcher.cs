using System.Globalization;

namespace Metriplex.Processes;

/// <summary>What mpirun or srun tells a process that it has started beside others.</summary>
/// <param name="Rank">The number of this process.</param>
/// <param name="Size">The number of processes.</param>
/// <param name="OnMachine">Those that share this machine.</param>
internal sealed record Launcher(int Rank, int Size, int OnMachine)
{
    /// <summary>Set to <c>off</c>, it makes each process a run of its own.</summary>
    public const string Switch = "METRIPLEX_MPI";

    // Open MPI, then MPICH and its kin, then srun. A batch script has SLURM_NTASKS too, though it is only one process.
    private static readonly (string Rank, string Size, string OnMachine)[] Variables =
    [
        ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_LOCAL_SIZE"),
        ("PMI_RANK", "PMI_SIZE", "MPI_LOCALNRANKS"),
        ("SLURM_PROCID", "SLURM_STEP_NUM_TASKS", "SLURM_STEP_TASKS_PER_NODE"),
    ];

    /// <summary>Null unless this process is one of several.</summary>
    public static Launcher? Current { get; } = Read(Environment.GetEnvironmentVariable);

    public int Machines => (Size + OnMachine - 1) / OnMachine;

    public static Launcher? Read(Func<string, string?> environment)
    {
        // Slurm lists the tasks of several machines, as in 32(x2),31.
        int? Number(string name) =>
            int.TryParse(environment(name)?.Split('(', ',')[0], NumberStyles.None, CultureInfo.InvariantCulture, out int value)
                ? value
                : null;

        foreach ((string rankName, string sizeName, string localName) in environment(Switch) == "off" ? [] : Variables)
        {
            if ((Number(rankName), Number(sizeName)) is (int rank, int size))
            {
                int onMachine = Number(localName) ?? Number(Variables[^1].OnMachine) ?? 1;
                return size > 1 ? new Launcher(rank, size, Math.Clamp(onMachine, 1, size)) : null;
            }
        }

        return null;
    }
}
