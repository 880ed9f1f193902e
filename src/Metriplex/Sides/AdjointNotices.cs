using Metriplex.Assemblers;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;
using Metriplex.Problems;
using Metriplex.Spaces;

namespace Metriplex.Sides;

/// <summary>Warns where fixing an auxiliary field imposes another condition than it seems to.</summary>
/// <remarks>
/// If the field's equation holds no derivative of it, as in w = Δu, its adjoint is ∂s/∂w at each point. Both are fixed at zero, and
/// if they disagree, the adjoint wins: as the mesh is refined, ∂s/∂w goes to zero on the side, and w only in the last cell.
/// </remarks>
internal sealed class AdjointNotices(Discretization problem, Lazy<StateProbe> disturbed, Lazy<SideNames> names)
{
    // Fixed values such as sin (pi * x) vanish only to round-off, which is far below this share of the values inside.
    private const double Negligible = 1e-8;

    public IEnumerable<Notice> Find() => Enumerable.Range(0, problem.Auxiliaries.Count)
        .Where(index => !problem.Auxiliaries[index].Smooths && problem.Auxiliaries[index].Fixed.Boundaries.Length > 0)
        .SelectMany(index => new[] { Check(index, "H", problem.J, problem.H), Check(index, "S", problem.G, problem.S) })
        .OfType<Notice>();

    /// <summary>The function that has everywhere the value of another at the node of a degree of freedom, which one rank names.</summary>
    private static DofVector Constant(DiscreteSpace space, DofVector function, int? dof)
    {
        var vectors = space.Functions as VectorSpace;
        int count = vectors?.Components ?? 1;
        DofVector constant = space.NewVector();
        constant.CopyFrom(function);
        vectors?.ToCartesian(constant.Span);
        double[] value = space.Layout.Ranks.Concatenate<double>(dof is { } own ? constant.Span.Slice(own - (own % count), count) : []);
        for (int first = 0; first < constant.Length; first += count)
        {
            value.CopyTo(constant.Span[first..]);
        }

        vectors?.FromCartesian(constant.Span);
        return constant;
    }

    private Notice? Check(int index, string functional, DiscreteForm applied, DiscreteGradient? gradient)
    {
        var slot = new Slot(Role.Auxiliary, index);
        DiscreteSpace space = problem.Spaces.Of(slot);
        MassMatrix mass = problem.Assembler.Mass(space);

        // If the density holds the field's gradient, its value on the side is a true condition.
        if (gradient?.Adjoints[index] is not { } form || !applied.Reads.Any() || space.Functions is CompatibleSpace
            || form.Linear.Exists(term => term.Column.Matches(slot) && term.Operator.Matrix != mass.Matrix))
        {
            return null;
        }

        // At constant functions the weak form gives ∂s/∂w itself, so it is tried with the values at the side's most telling nodes.
        StateProbe probe = disturbed.Value;
        DofVector Read(Slot read) => read.Role == Role.Adjoint ? (gradient == problem.H ? probe.H : probe.S)!.Adjoints[read.Index]
            : read.Role == Role.One ? problem.Spaces.Of(read).One
            : probe.Find(read, []);
        int[] dirichlet = [.. problem.Dofs.Dirichlet(slot).Except(problem.Auxiliaries[index].Fixed.AxisDofs)];
        double largest = form.Evaluate(Read, probe.State.Time).MaxNorm() / mass.TypicalDiagonal;
        int[] owned = Array.FindAll(dirichlet, space.Layout.Owns);
        int? MostTelling(Slot read)
        {
            DofVector values = Read(read);
            double size = owned.Select(dof => Math.Abs(values[dof])).DefaultIfEmpty(-1).Max();
            return problem.Ranks.HasLeast(-size) ? owned.MaxBy(dof => Math.Abs(values[dof])) : null;
        }

        bool Disagrees(int? dof)
        {
            BlockVector slopes = form.Evaluate(read => Constant(space, Read(read), dof), probe.State.Time);

            // Of several components, only those that are fixed must vanish.
            double slope = space.Functions is VectorSpace
                ? problem.Ranks.Max(owned.Select(held => Math.Abs(slopes.Blocks[0][held])).DefaultIfEmpty().Max())
                : slopes.MaxNorm();
            return slope / mass.TypicalDiagonal > Negligible * largest;
        }

        Slot[] reads = [.. form.Reads];
        if (reads.Any(read => problem.Spaces.Of(read) != space)
            || !reads.Distinct().Select(MostTelling).Any(Disagrees))
        {
            return null;
        }

        string name = problem.AuxiliaryName(index);
        return Notice.Warning(
            $"'{name}' is fixed at 0 on {names.Value.Describe(slot, dirichlet)}, but the derivative of {functional}'s density by "
            + $"'{name}' is not 0 there, and the run makes that derivative vanish instead. To fix '{name}' itself, move the density's "
            + $"terms that are linear in '{name}' by parts: for {name} = Δu, write u * {name} as -dot (grad u) (grad u).");
    }
}
