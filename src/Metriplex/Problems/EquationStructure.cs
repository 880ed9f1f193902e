using Metriplex.Formulas;
using Metriplex.Kernels;

namespace Metriplex.Problems;

/// <summary>The terms by which the equation of one field reads a mixed variable.</summary>
internal sealed record RowCoupling(int Row, Coupling Terms);

/// <summary>Which mixed variables each equation reads, and how, once the case has switched some terms off.</summary>
internal sealed class EquationStructure
{
    private readonly SystemKernels kernels;
    private readonly double[] switches;

    public EquationStructure(SystemKernels kernels, double[] switches)
    {
        this.kernels = kernels;
        this.switches = switches;
        Couplings = [.. kernels.Equations.SelectMany((equation, row) =>
            equation.Couplings.Where(coupling => IsOn(coupling.Strength)).Select(coupling => new RowCoupling(row, coupling)))];
    }

    public IReadOnlyList<RowCoupling> Couplings { get; }

    public bool IsOn(string? strength) => Postfix.Constant(strength, switches) != 0;

    public IEnumerable<RowCoupling> Readers(Slot mixed) => Couplings.Where(coupling => coupling.Terms.Mixed.Matches(mixed));

    /// <summary>Whether J or G takes a derivative of a mixed variable.</summary>
    public bool Differentiates(Slot mixed) => Readers(mixed).Any(coupling => coupling.Terms.Order > 0);

    /// <summary>Whether a mixed variable is more than ∂s/∂u, because the density holds a derivative of its field.</summary>
    public bool HoldsDivergence(Slot mixed) =>
        IsOn((mixed.Role == Role.DeltaH ? kernels.H : kernels.S)?.SideValues.ElementAtOrDefault(mixed.Index)?.DivergenceStrength);

    public bool HasFlux(int row) => kernels.Equations[row].HasFlux;

    public bool HasSource(int row) => IsOn(kernels.Equations[row].SourceStrength);

    /// <summary>Whether nothing at all changes a field.</summary>
    public bool IsAtRest(int row) =>
        !HasFlux(row) && !HasSource(row) && !kernels.Equations[row].HasBoundaryTerms && Couplings.All(coupling => coupling.Row != row);
}
