using Metriplex.Processes;

namespace Metriplex.Cli.Tests.Clusters;

public sealed class LauncherTests
{
    [Theory]
    [InlineData("OMPI_COMM_WORLD_RANK=5 OMPI_COMM_WORLD_SIZE=8 OMPI_COMM_WORLD_LOCAL_SIZE=4 SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=2")]
    [InlineData("PMI_RANK=5 PMI_SIZE=8 MPI_LOCALNRANKS=4")]
    [InlineData("SLURM_PROCID=5 SLURM_STEP_NUM_TASKS=8 SLURM_STEP_TASKS_PER_NODE=4(x2)")]
    public void EachLauncherIsNoticed(string environment) => Assert.Equal(new Launcher(Rank: 5, Size: 8, OnMachine: 4), Read(environment));

    [Theory]
    [InlineData("SLURM_PROCID=0 SLURM_NTASKS=8")]
    [InlineData("PMI_RANK=0 PMI_SIZE=1")]
    [InlineData("PMI_RANK=5 PMI_SIZE=8 METRIPLEX_MPI=off")]
    public void AProcessByItselfIsSerial(string environment) => Assert.Null(Read(environment));

    private static Launcher? Read(string environment) => Launcher.Read(
        environment.Split(' ').Select(entry => entry.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]).GetValueOrDefault);
}
