using System.Runtime.InteropServices;

namespace Metriplex.Petsc;

/// <summary>A string as C reads it.</summary>
internal readonly struct NativeText(string text) : IDisposable
{
    public nint Start { get; } = Marshal.StringToCoTaskMemUTF8(text);

    public void Dispose() => Marshal.FreeCoTaskMem(Start);
}
