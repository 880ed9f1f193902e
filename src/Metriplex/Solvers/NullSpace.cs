using Metriplex.LinearAlgebra;

namespace Metriplex.Solvers;

/// <summary>The functions that are constant on one connected component of a mesh, and zero elsewhere.</summary>
/// <param name="ComponentOf">The component of each degree of freedom.</param>
/// <param name="Count">The number of components.</param>
/// <param name="One">The sum of those functions.</param>
/// <param name="Mass">The mass matrix of their space.</param>
internal sealed record ComponentConstants(int[] ComponentOf, int Count, DofVector One, SparseMatrix Mass);

/// <summary>The connected components on which an operator sends constants to zero.</summary>
internal sealed class NullSpace : INullSpace
{
    private const int SampledDofs = 64;

    private readonly List<Run> runs = [];
    private readonly int[] singular;
    private readonly DofVector one;
    private readonly DofVector loadOfOne;
    private readonly double[] measures;
    private readonly double[] totals;

    /// <summary>Finds the components with no Dirichlet degree of freedom on which every term sends constants to zero.</summary>
    public NullSpace(ComponentConstants constants, IEnumerable<SparseMatrix> terms, int[] dirichlet)
        : this(constants, FindRegular(constants, terms, dirichlet))
    {
    }

    /// <summary>The constants of the components that are not regular.</summary>
    public NullSpace(ComponentConstants constants, bool[] regular)
    {
        (int[] component, one, loadOfOne) = (constants.ComponentOf, constants.One, new DofVector(constants.One.Layout));
        singular = [.. Enumerable.Range(0, constants.Count).Where(index => !regular[index])];
        for (int start = 0, owned = one.Layout.Owned[0].End.Value, end; start < component.Length; start = end)
        {
            int limit = start < owned
                ? owned
                : component.Length, length = component.AsSpan(start..limit).IndexOfAnyExcept(component[start]);
            end = length < 0 ? limit : start + length;
            runs.AddRange(regular[component[start]] ? [] : [new Run(start..end, component[start], IsOwned: start < owned)]);
        }

        Pins = [.. runs.DistinctBy(run => run.Component).Select(run => run.Dofs.Start.Value)];
        (measures, totals) = (new double[constants.Count], new double[constants.Count]);
        constants.Mass.Multiply(one, loadOfOne);
        Integrate(one, loadOfOne, measures);
    }

    public int[] Pins { get; }

    public int[] Held => Pins;

    /// <remarks>
    /// What rounding leaves of a large mean would act as a point load at the pin, which on a fine mesh is far above round-off.
    /// So a mean that outweighs the rest is removed twice.
    /// </remarks>
    public void MakeCompatible(DofVector rightSide)
    {
        Remove(rightSide, one, loadOfOne);
        bool wasLarge = false;
        foreach (Run run in runs)
        {
            Range sample = run.Dofs.Start..Math.Min(run.Dofs.End.Value, run.Dofs.Start.Value + SampledDofs);
            double removed = Math.Abs(totals[run.Component] / measures[run.Component]) * Vectors.MaxNorm(loadOfOne.Span[sample]);
            wasLarge |= removed > Vectors.MaxNorm(rightSide.Span[sample]);
        }

        if (singular.Length > 0 && one.Layout.Context.Any(wasLarge))
        {
            Remove(rightSide, one, loadOfOne);
        }
    }

    public void RemoveMean(DofVector solution) => Remove(solution, loadOfOne, one);

    public bool IsSameAs(INullSpace other) => Pins.SequenceEqual(other.Pins);

    private static bool[] FindRegular(ComponentConstants constants, IEnumerable<SparseMatrix> terms, int[] dirichlet)
    {
        bool[] regular = new bool[constants.Count];
        Array.ForEach(dirichlet, dof => regular[constants.ComponentOf[dof]] = true);
        var image = new DofVector(constants.One.Layout);
        foreach (SparseMatrix term in terms)
        {
            term.Multiply(constants.One, image);
            for (int dof = 0; dof < image.Layout.Owned[0].End.Value; dof++)
            {
                regular[constants.ComponentOf[dof]] |= image[dof] != 0;
            }
        }

        return Array.ConvertAll(regular, image.Layout.Context.Any);
    }

    private void Integrate(DofVector x, DofVector weights, double[] sums)
    {
        ComputeContext context = x.Layout.Context;
        Array.Clear(sums);
        foreach (Run run in runs)
        {
            sums[run.Component] += run.IsOwned ? context.Vectors.Dot(x.Span[run.Dofs], weights.Span[run.Dofs]) : 0;
        }

        foreach (int component in singular)
        {
            sums[component] = context.Sum(sums[component]);
        }
    }

    private void Remove(DofVector x, DofVector weights, DofVector shape)
    {
        Integrate(x, weights, totals);
        foreach (Run run in runs)
        {
            Span<double> values = x.Span[run.Dofs];
            x.Layout.Context.Vectors.Combine(-totals[run.Component] / measures[run.Component], shape.Span[run.Dofs], 1, values, values);
        }
    }

    private sealed record Run(Range Dofs, int Component, bool IsOwned);
}
