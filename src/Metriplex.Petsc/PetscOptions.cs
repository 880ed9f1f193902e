using Metriplex.Processes;

namespace Metriplex.Petsc;

/// <summary>Our choices for one solver, in PETSc's table of options while this lives. Those of PETSC_OPTIONS win.</summary>
internal sealed class PetscOptions : IDisposable
{
    // Rows are longer than this in a solid, and at higher degrees. Aggressive coarsening then halves the memory and the set-up.
    private const double LongRow = 10;

    private readonly PetscLibrary petsc;
    private readonly List<string> added = [];

    /// <param name="petsc">The library.</param>
    /// <param name="method">The solver.</param>
    /// <param name="rowLength">The mean length of the rows of its matrix, for each unknown of a node.</param>
    /// <param name="room">The percentage by which MUMPS may outgrow its estimate, as pivots are delayed.</param>
    public PetscOptions(PetscLibrary petsc, SharedMethod method, double rowLength, int room)
    {
        this.petsc = petsc;
        string[] coarsening =
        [
            "pc_type hypre", "pc_hypre_type boomeramg", "pc_hypre_boomeramg_coarsen_type HMIS", "pc_hypre_boomeramg_interp_type ext+i",
            "pc_hypre_boomeramg_P_max 4", "pc_hypre_boomeramg_no_CF true", $"pc_hypre_boomeramg_agg_nl {(rowLength > LongRow ? 1 : 0)}",
        ];
        string[] choices = method switch
        {
            SharedMethod.Direct => ["pc_type lu", "pc_factor_mat_solver_type mumps", $"mat_mumps_icntl_14 {room}"],
            SharedMethod.Multigrid => coarsening,
            _ =>
            [
                "pc_type hmg", "pc_hmg_use_subspace_coarsening true", "pc_hmg_reuse_interpolation true", "pc_hmg_use_matmaij false",
                .. coarsening.Select(choice => "hmg_inner_" + choice),
                "mg_levels_ksp_type richardson", "mg_levels_ksp_max_it 1", "mg_levels_pc_type asm", "mg_levels_sub_pc_type ilu",
                $"mg_levels_sub_pc_factor_levels {(rowLength > LongRow ? 0 : 1)}",
            ],
        };
        foreach (string[] words in choices.Append("ksp_type preonly").Select(choice => choice.Split(' ')))
        {
            Suggest($"-{Prefix(method)}{words[0]}", words[1]);
        }
    }

    /// <summary>What the names of a solver's options start with.</summary>
    public static string Prefix(SharedMethod method) => method switch
    {
        SharedMethod.Direct => "direct_",
        SharedMethod.Multigrid => "",
        _ => "coupled_",
    };

    public void Dispose()
    {
        foreach (string key in added)
        {
            using var name = new NativeText(key);
            petsc.Call("PetscOptionsClearValue", 0, name.Start);
        }
    }

    private void Suggest(string key, string choice)
    {
        using var name = new NativeText(key);
        using var value = new NativeText(choice);
        if (petsc.Read("PetscOptionsHasName", 0, 0, name.Start) == 0)
        {
            petsc.Call("PetscOptionsSetValue", 0, name.Start, value.Start);
            added.Add(key);
        }
    }
}
