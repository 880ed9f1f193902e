using System.Runtime.InteropServices;

namespace Metriplex.LinearAlgebra.Dense;

/// <summary>Asks Linux to back large buffers with huge pages, which spares page faults and misses in the TLB.</summary>
internal static unsafe class HugePages
{
    public const nint Size = 2 << 20;
    private const int HugePageAdvice = 14;

    /// <summary>Only a hint: contents are unchanged, and a system that lacks or declines it loses nothing.</summary>
    public static void Request(void* start, long bytes)
    {
        if (bytes >= 2 * Size && OperatingSystem.IsLinux()
            && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out var madvise))
        {
            nint first = ((nint)start + Size - 1) & -Size, end = ((nint)start + (nint)bytes) & -Size;
            ((delegate* unmanaged<nint, nint, int, int>)madvise)(first, end - first, HugePageAdvice);
        }
    }

    /// <summary>The same hint for all large arrays to come. Only a program may give it, since it affects the whole process.</summary>
    /// <remarks>The collector reserves a range larger than the memory, and hands it out from where young objects lie.</remarks>
    public static void RequestForHeap()
    {
        fixed (byte* young = GC.AllocateUninitializedArray<byte>(1))
        {
            Request(young, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);
        }
    }
}
