using System.Runtime.CompilerServices;

namespace Metriplex.LinearAlgebra.Saddles;

/// <summary>The blocks of a matrix [F C; B 0]: first those of F, then the multipliers.</summary>
internal sealed class SaddleShape
{
    private readonly int[][] partners;

    /// <param name="pattern">That of the matrix.</param>
    /// <param name="masses">The mass matrix of each block of F.</param>
    /// <param name="isNodal">Whether each of those has values at nodes, so that a constant is all ones.</param>
    /// <param name="couples">Whether a block of the matrix may be other than zero.</param>
    public SaddleShape(BlockPattern pattern, SparseMatrix[] masses, bool[] isNodal, Func<int, int, bool> couples)
    {
        (Pattern, Masses, IsNodal) = (pattern, masses, isNodal);
        int[] all = [.. Enumerable.Range(0, pattern.Size)];
        partners = Array.ConvertAll(all, block =>
            Array.FindAll(all, other => (other < Primal) != (block < Primal) && (couples(block, other) || couples(other, block))));
    }

    public BlockPattern Pattern { get; }

    public SparseMatrix[] Masses { get; }

    public bool[] IsNodal { get; }

    /// <summary>That of each block, if ranks share them.</summary>
    public DofLayout[]? Layouts { get; init; }

    /// <summary>Likewise of all the multipliers.</summary>
    public DofLayout? MultiplierLayout => Layouts is null ? null : field ??= DofLayout.Concatenate(Layouts[0].Context, Layouts[Primal..]);

    public Ranks Ranks => Layouts?[0].Ranks ?? Ranks.Alone;

    /// <summary>The number of blocks in a row of F.</summary>
    public int Primal => Masses.Length;

    public int PrimalCount => Pattern.Starts[Primal];

    public int MultiplierCount => Pattern.Count - PrimalCount;

    /// <summary>That of B C.</summary>
    public SparsityPattern LaplacianPattern => field ??= Multiply();

    /// <summary>The blocks of F that a multiplier holds.</summary>
    public int[] HeldBy(int multiplier) => partners[multiplier];

    /// <summary>The multipliers that hold a block of F.</summary>
    public int[] Holding(int block) => partners[block];

    /// <summary>Where a multiplier lies among them all.</summary>
    public Range Range(int multiplier) => (Pattern.Starts[multiplier] - PrimalCount)..(Pattern.Starts[multiplier + 1] - PrimalCount);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private SparsityPattern Multiply()
    {
        int[] rowStart = new int[MultiplierCount + 1], lastRow = new int[MultiplierCount];
        List<int> columns = [];
        Array.Fill(lastRow, -1);
        for (int node = 0; node < MultiplierCount; rowStart[++node] = columns.Count)
        {
            int block = Pattern.BlockOf(PrimalCount + node);
            columns.Add(lastRow[node] = node);
            foreach (int held in HeldBy(block))
            {
                foreach (int other in Holding(held))
                {
                    (SparsityPattern force, int first) = (Pattern[held, other], Range(other).Start.Value);
                    foreach (int middle in Pattern[block, held].Row(node - Range(block).Start.Value))
                    {
                        foreach (int column in force.Row(middle))
                        {
                            if (lastRow[first + column] != node)
                            {
                                lastRow[first + column] = node;
                                columns.Add(first + column);
                            }
                        }
                    }
                }
            }

            columns.Sort(rowStart[node], columns.Count - rowStart[node], null);
        }

        return new SparsityPattern(rowStart, [.. columns]);
    }
}
