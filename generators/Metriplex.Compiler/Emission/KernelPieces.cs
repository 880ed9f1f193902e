using Metriplex.Compiler.Lowering;

namespace Metriplex.Compiler.Emission;

/// <summary>Shares the terms of a large kernel among several methods, so that the JIT optimises each.</summary>
internal static class KernelPieces
{
    // The JIT gives up at 20,000 instructions or 8,000 uses of locals, and tracks 1,024 locals. In the kernels of solids, a gate
    // takes up to 4.6 instructions, 1.6 uses and 0.3 locals.
    private const int MostGates = 3200;

    // Each piece computes again what it shares with the others. Past this, there would be nearly a piece for each term.
    private const int MostGatesOfOneTerm = MostGates * 3 / 4;

    /// <summary>Runs of terms that each fit a method. There is one if all fit, or if splitting cannot help.</summary>
    public static List<List<T>> Of<T>(IReadOnlyList<T> terms, Func<T, Gate> gateOf)
    {
        HashSet<Gate> all = [];
        if (terms.Sum(term => gateOf(term).AddTo(all)) <= MostGates || terms.Any(term => gateOf(term).AddTo([]) > MostGatesOfOneTerm))
        {
            return [[.. terms]];
        }

        List<List<T>> pieces = [[]];
        HashSet<Gate> gates = [];
        foreach (T term in terms)
        {
            gateOf(term).AddTo(gates);
            if (gates.Count > MostGates)
            {
                pieces.Add([]);
                gateOf(term).AddTo(gates = []);
            }

            pieces[pieces.Count - 1].Add(term);
        }

        return pieces;
    }
}
