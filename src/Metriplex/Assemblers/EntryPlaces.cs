using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Metriplex.LinearAlgebra;

namespace Metriplex.Assemblers;

/// <summary>The places of the entries of element matrices, each as one byte: its distance from the start of its row.</summary>
internal sealed class EntryPlaces(IndexTable test, int perRow, int[] rowStarts, byte[] distances)
{
    private static int Width => Vector<double>.Count;

    /// <summary>Null if a row is too long for that.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static EntryPlaces? Of(IndexTable test, IndexTable trial, SparsityPattern pattern)
    {
        int[] starts = pattern.RowStart;
        for (int row = 0; row + 1 < starts.Length; row++)
        {
            if (starts[row + 1] - starts[row] > byte.MaxValue + 1)
            {
                return null;
            }
        }

        int perGroup = trial.PerCell * Width;
        byte[] distances = GC.AllocateUninitializedArray<byte>(checked(test.Places.Length * trial.PerCell));
        for (int row = 0; row < test.Places.Length / Width; row++)
        {
            ReadOnlySpan<int> wanted = trial.Places.AsSpan(row / test.PerCell * perGroup, perGroup);
            for (int lane = 0; lane < Width; lane++)
            {
                int dof = test.Places[(row * Width) + lane];
                ReadOnlySpan<int> columns = pattern.Columns.AsSpan(starts[dof], starts[dof + 1] - starts[dof]);
                for (int i = lane; i < wanted.Length; i += Width)
                {
                    distances[(row * perGroup) + i] = checked((byte)columns.IndexOf(wanted[i]));
                }
            }
        }

        return new EntryPlaces(test, trial.PerCell, starts, distances);
    }

    /// <summary>Writes the places of some groups in full.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Expand(int firstGroup, int groups, int[] places)
    {
        ReadOnlySpan<int> rows = test.Places.AsSpan(firstGroup * test.PerCell * Width, groups * test.PerCell * Width);
        nint length = perRow * Width;
        fixed (byte* first = distances.AsSpan(firstGroup * test.PerCell * (int)length, rows.Length * perRow))
        fixed (int* result = places.AsSpan(0, rows.Length * perRow))
        {
            nint start = 0;
            for (int row = 0; row < rows.Length; row += Width, start += length)
            {
                if (Width == Vector128<int>.Count)
                {
                    ReadOnlySpan<int> dofs = rows.Slice(row, Vector128<int>.Count);
                    var starts = Vector128.Create(rowStarts[dofs[0]], rowStarts[dofs[1]], rowStarts[dofs[2]], rowStarts[dofs[3]]);
                    for (nint i = start; i < start + length; i += Width)
                    {
                        Vector128<byte> bytes = Vector128.CreateScalarUnsafe(Unsafe.ReadUnaligned<uint>(first + i)).AsByte();
                        (starts + Vector128.WidenLower(Vector128.WidenLower(bytes)).AsInt32()).Store(result + i);
                    }

                    continue;
                }

                for (int i = 0; i < length; i++)
                {
                    result[start + i] = rowStarts[rows[row + (i & (Width - 1))]] + first[start + i];
                }
            }
        }
    }
}
