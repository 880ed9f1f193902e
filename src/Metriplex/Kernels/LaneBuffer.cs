using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Metriplex.Kernels;

/// <summary>Room for one input or output of a kernel.</summary>
internal readonly unsafe struct LaneBuffer
{
    private const int CacheLine = 64;

    private readonly Vector<double>[] array;
    private readonly int skippedBytes;

    public LaneBuffer(Vector<double>[] array) => (this.array, Length) = (array, array.Length);

    /// <summary>Starts at a cache line and stays there. In a plain array, every other vector would straddle two lines.</summary>
    public LaneBuffer(int length)
    {
        (array, Length) = (GC.AllocateArray<Vector<double>>(length + (CacheLine / Vector<byte>.Count), pinned: true), length);
        skippedBytes = (int)(-(nint)Unsafe.AsPointer(ref array[0]) & (CacheLine - 1));
    }

    public int Length { get; }

    public Span<Vector<double>> Span =>
        MemoryMarshal.CreateSpan(ref Unsafe.AddByteOffset(ref MemoryMarshal.GetArrayDataReference(array), skippedBytes), Length);

    /// <summary>The same, lane after lane.</summary>
    public Span<double> Numbers => MemoryMarshal.Cast<Vector<double>, double>(Span);

    /// <summary>Buffers for so many groups of each size, which are the old ones where those are long enough.</summary>
    public static LaneBuffer[] Grow(LaneBuffer[] buffers, int[] sizes, int groups)
    {
        Array.Resize(ref buffers, Math.Max(sizes.Length, buffers.Length));
        for (int i = 0; i < sizes.Length; i++)
        {
            if (buffers[i].Length < sizes[i] * groups)
            {
                buffers[i] = new LaneBuffer(sizes[i] * groups);
            }
        }

        return buffers;
    }

    /// <summary>Sets its first vectors to a x + b y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Set(double a, in LaneBuffer x, double b, in LaneBuffer y, int length)
    {
        fixed (Vector<double>* first = x.Span[..length], second = y.Span[..length], result = Span[..length])
        {
            nint done = 0, count = (nint)length * Vector<double>.Count;
            if (Vector512.IsHardwareAccelerated)
            {
                Vector512<double> p = Vector512.Create(a), q = Vector512.Create(b);
                for (; done + Vector512<double>.Count <= count; done += Vector512<double>.Count)
                {
                    Vector512.MultiplyAddEstimate(q, Vector512.Load((double*)second + done), p * Vector512.Load((double*)first + done))
                        .Store((double*)result + done);
                }
            }

            for (Vector<double> p = new(a), q = new(b); done < count; done += Vector<double>.Count)
            {
                Vector.MultiplyAddEstimate(q, Vector.Load((double*)second + done), p * Vector.Load((double*)first + done))
                    .Store((double*)result + done);
            }
        }
    }
}
