using System.Runtime.InteropServices;
using Metriplex.Processes;

namespace Metriplex.Petsc;

/// <summary>A sparse matrix of PETSc's, on the pattern of some rows.</summary>
internal sealed unsafe class PetscMatrix : IDisposable
{
    private const int InsertValues = 1;
    private const int FinalAssembly = 0;

    private readonly PetscLibrary petsc;
    private byte[] indices = [];

    public PetscMatrix(PetscLibrary petsc, ISharedRows rows)
    {
        if (petsc.IndexBytes < sizeof(long) && rows.Total > int.MaxValue)
        {
            throw new SharedSolverException(FormattableString.Invariant(
                $"There are {rows.Total:N0} unknowns, so PETSc needs 64-bit indices. Name such a build in {PetscLibrary.Variable}."));
        }

        (this.petsc, Handle) = (petsc, petsc.Read("MatCreate", petsc.World));
        using var type = new NativeText("aij");
        petsc.Call("MatSetSizes", Handle, rows.Count, rows.Count, (nint)rows.Total, (nint)rows.Total);
        petsc.Call("MatSetBlockSize", Handle, rows.BlockSize);
        petsc.Call("MatSetType", Handle, type.Start);

        // The entries of each row in this rank's own columns, then those in the others'.
        long[] lengths = new long[2 * rows.Count];
        for (int row = 0; row < rows.Count; row++)
        {
            rows.Read(row, out ReadOnlySpan<long> columns, out _);
            foreach (long column in columns)
            {
                lengths[(ulong)(column - rows.First) < (ulong)rows.Count ? row : rows.Count + row]++;
            }
        }

        fixed (byte* own = AsIndices(lengths))
        {
            petsc.Call("MatMPIAIJSetPreallocation", Handle, 0, (nint)own, 0, (nint)(own + ((long)petsc.IndexBytes * rows.Count)));
        }

        indices = [];
    }

    public nint Handle { get; }

    /// <summary>The entries of all ranks, once it has been filled.</summary>
    public double Entries
    {
        get
        {
            // MatInfo is a list of doubles: the size of a block, the entries allocated, those used, and more.
            const int GlobalSum = 3;
            double* info = stackalloc double[32];
            petsc.Call("MatGetInfo", Handle, GlobalSum, (nint)info);
            return info[2];
        }
    }

    public void Fill(ISharedRows rows)
    {
        for (int row = 0; row < rows.Count; row++)
        {
            // On a processor that stores the low bytes first, this serves as an index of either width.
            long number = rows.First + row;
            rows.Read(row, out ReadOnlySpan<long> columns, out ReadOnlySpan<double> values);
            fixed (byte* places = AsIndices(columns))
            fixed (double* entries = values)
            {
                petsc.Call("MatSetValues", Handle, 1, (nint)(&number), columns.Length, (nint)places, (nint)entries, InsertValues);
            }
        }

        petsc.Call("MatAssemblyBegin", Handle, FinalAssembly);
        petsc.Call("MatAssemblyEnd", Handle, FinalAssembly);
    }

    public void Dispose()
    {
        nint handle = Handle;
        petsc.Call("MatDestroy", (nint)(&handle));
    }

    private ReadOnlySpan<byte> AsIndices(ReadOnlySpan<long> numbers)
    {
        if (petsc.IndexBytes == sizeof(long))
        {
            return MemoryMarshal.AsBytes(numbers);
        }

        indices = indices.Length < sizeof(int) * numbers.Length ? new byte[sizeof(int) * numbers.Length] : indices;
        Span<int> narrow = MemoryMarshal.Cast<byte, int>(indices.AsSpan());
        for (int index = 0; index < numbers.Length; index++)
        {
            narrow[index] = (int)numbers[index];
        }

        return indices;
    }
}
