using System.Runtime.InteropServices;
using Metriplex.Processes;

namespace Metriplex.Petsc;

/// <summary>The PETSc that is installed, loaded and started. The functions of its MPI are found through it too.</summary>
/// <remarks>
/// Every argument that is passed here by value is an integer or a pointer of at most 64 bits, which takes one register or one slot
/// of the stack whatever its width. So one binding serves both widths of index, and the handles of both families of MPI.
/// </remarks>
internal sealed unsafe class PetscLibrary : IDisposable
{
    /// <summary>Names another build, by the path of its library.</summary>
    public const string Variable = "METRIPLEX_PETSC";

    // Members of PetscDataType.
    public const int CharType = 6;
    private const int IndexType = 16;

    private const int OldestMinor = 18;
    private const int NewestMinor = 30;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly nint handle;
    private readonly Dictionary<string, nint> exports = [];
    private readonly bool wasStartedHere;
    private Timer? alarm;

    private PetscLibrary(nint handle)
    {
        this.handle = handle;
        wasStartedHere = Read("PetscInitialized") == 0;
        if (wasStartedHere)
        {
            Initialize();
        }

        Call("PetscPushErrorHandler", Export("PetscReturnErrorHandler"), 0);
        IndexBytes = (int)Read("PetscDataTypeGetSize", IndexType);
    }

    /// <summary>4 or 8.</summary>
    public int IndexBytes { get; }

    public nint World => *(nint*)Export("PETSC_COMM_WORLD");

    /// <exception cref="PlatformNotSupportedException">None was found, or it does not suit.</exception>
    public static PetscLibrary Start()
    {
        // Ranks fill the cores already. The libraries read these as they load, and .NET keeps its own copy of the environment.
        foreach (string name in (string[])["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"])
        {
            using var key = new NativeText(name);
            using var value = new NativeText("1");
            if (NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "setenv", out nint setenv))
            {
                ((delegate* unmanaged<nint, nint, int, int>)setenv)(key.Start, value.Start, 0);
            }
        }

        var library = new PetscLibrary(Load());
        if (library.FindMisfit() is { } misfit)
        {
            library.Dispose();
            throw new PlatformNotSupportedException($"The PETSc that was found {misfit}. Name another build in {Variable}.");
        }

        return library;
    }

    public nint Export(string name) =>
        exports.TryGetValue(name, out nint known) ? known : exports[name] = NativeLibrary.GetExport(handle, name);

    /// <summary>Calls a function that returns an error code. It ignores any arguments beyond its own.</summary>
    /// <exception cref="InvalidOperationException">The code is not zero.</exception>
    public void Call(string name, nint a = 0, nint b = 0, nint c = 0, nint d = 0, nint e = 0, nint f = 0, nint g = 0, nint h = 0)
    {
        int code = ((delegate* unmanaged<nint, nint, nint, nint, nint, nint, nint, nint, int>)Export(name))(a, b, c, d, e, f, g, h);
        if (code != 0)
        {
            throw Failure(name, code);
        }
    }

    /// <summary>Calls a function whose last argument receives an integer or a handle, of any width.</summary>
    public nint Read(string name, params ReadOnlySpan<nint> arguments)
    {
        nint result = 0;
        Span<nint> all = stackalloc nint[8];
        arguments.CopyTo(all);
        all[arguments.Length] = (nint)(&result);
        Call(name, all[0], all[1], all[2], all[3], all[4], all[5], all[6], all[7]);
        return result;
    }

    /// <summary>Takes note that all ranks have met, so none is left waiting inside PETSc.</summary>
    public void AllHaveMet()
    {
        alarm?.Dispose();
        alarm = null;
    }

    public void Dispose()
    {
        AllHaveMet();
        Call("PetscPopErrorHandler");
        if (wasStartedHere)
        {
            Call("PetscFinalize");
        }
    }

    private static nint Load()
    {
        string? chosen = Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } path ? path : null;
        string built = Path.Combine(
            Environment.GetEnvironmentVariable("PETSC_DIR") ?? "/usr", Environment.GetEnvironmentVariable("PETSC_ARCH") ?? "", "lib");
        IEnumerable<string> packaged =
            from minor in Enumerable.Range(OldestMinor, NewestMinor - OldestMinor + 1).Reverse()
            from stem in (string[])["libpetsc_real", "libpetsc64_real", "libpetsc"]
            select $"{stem}.so.3.{minor}";
        string[] plain = ["libpetsc.so", "libpetsc.dylib"];
        string[] names = chosen is null ? [.. plain.Select(file => Path.Combine(built, file)), .. packaged, .. plain] : [chosen];
        foreach (string name in names)
        {
            if (NativeLibrary.TryLoad(name, out nint handle) && NativeLibrary.TryGetExport(handle, "PetscHasExternalPackage", out _))
            {
                return handle;
            }
        }

        throw new PlatformNotSupportedException(
            $"A run on several processes needs PETSc, and {(chosen is null ? "none was found" : $"'{chosen}' cannot be loaded as that")}. "
            + $"On Debian, install libpetsc-real3.18 and openmpi-bin. For another build, set {Variable} to the path of its libpetsc.so. "
            + $"To let each process run a case of its own, set {Launcher.Switch}=off.");
    }

    /// <summary>PETSc keeps its arguments. Its handler of signals would turn a NullReferenceException into a crash.</summary>
    private void Initialize()
    {
        var arguments = (nint*)NativeMemory.AllocZeroed(3, (nuint)sizeof(nint));
        (arguments[0], arguments[1]) = (new NativeText("metriplex").Start, new NativeText("-no_signal_handler").Start);
        int count = 2;
        Call("PetscInitialize", (nint)(&count), (nint)(&arguments));
    }

    private string? FindMisfit()
    {
        long* version = stackalloc long[4];
        new Span<long>(version, 4).Clear();
        Call("PetscGetVersionNumber", (nint)version, (nint)(version + 1), (nint)(version + 2), (nint)(version + 3));
        string[] missing = [.. ((string[])["hypre", "mumps"]).Where(package =>
        {
            using var name = new NativeText(package);
            return Read("PetscHasExternalPackage", name.Start) == 0;
        })];
        bool isTooOld = (version[0], version[1]).CompareTo((3, OldestMinor)) < 0;
        return isTooOld ? $"is release {version[0]}.{version[1]}, and 3.18 is the oldest that serves"
            : !HasRealDoubles() ? "does not compute with real numbers in double precision"
            : missing.Length > 0 ? $"was built without {string.Join(" and ", missing)}"
            : null;
    }

    /// <summary>No function tells the type of a scalar, so this looks at what PETSc makes of some.</summary>
    private bool HasRealDoubles()
    {
        double* values = stackalloc double[] { 1, 2, 4, 8 }, sum = stackalloc double[] { 0, 0, 0, 0 };
        nint self = 0;
        Call("MPI_Comm_split", World, (int)Read("MPI_Comm_rank", World), 0, (nint)(&self));
        nint vector = Read("VecCreateSeqWithArray", self, 1, 2, (nint)values);
        Call("VecSum", vector, (nint)sum);
        Call("VecDestroy", (nint)(&vector));
        Call("MPI_Comm_free", (nint)(&self));
        return sum[0] == 3 && sum[1] == 0;
    }

    /// <summary>The other ranks may be left waiting inside PETSc. If they do not come soon, this one ends the job.</summary>
    private SharedSolverException Failure(string name, int code)
    {
        (nint general, nint specific) = (0, 0);
        if (!name.StartsWith("MPI_", StringComparison.Ordinal))
        {
            ((delegate* unmanaged<int, nint*, nint*, int>)Export("PetscErrorMessage"))(code, &general, &specific);
        }

        string cause = $"{Marshal.PtrToStringUTF8(general)}. {Marshal.PtrToStringUTF8(specific)}".Trim('.', ' ', '\n');
        var failure = new SharedSolverException($"PETSc failed in {name}, with error {code}: {cause}.");
        alarm ??= new Timer(_ => Abandon(failure.Message), null, Patience, Timeout.InfiniteTimeSpan);
        return failure;
    }

    private void Abandon(string message)
    {
        Console.Error.WriteLine($"metriplex: error: {message}");
        ((delegate* unmanaged<nint, int, int>)Export("MPI_Abort"))(World, 1);
    }
}
