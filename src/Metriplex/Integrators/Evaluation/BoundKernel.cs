using Metriplex.Assemblers;
using Metriplex.Integrators.Equations;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;

namespace Metriplex.Integrators.Evaluation;

/// <summary>The action of a part of a form, or its derivatives, at one or several samples of a step, bound to its targets.</summary>
internal sealed class BoundKernel
{
    // Nanoseconds to add one value of a vector to a combination.
    private const double CostPerTerm = 0.3;

    private readonly StepStorage storage;
    private readonly KernelTerm term;
    private readonly BoundCombination[] inputs;
    private readonly KernelCall[] calls;

    private BoundKernel(StepStorage storage, KernelTerm term, BoundCombination[] inputs, KernelCall[] calls) =>
        (this.storage, this.term, this.inputs, this.calls) = (storage, term, inputs, calls);

    /// <summary>Roughly the nanoseconds that <see cref="Add"/> takes.</summary>
    public double Cost =>
        calls.Sum(KernelCost.Of) + (CostPerTerm * inputs.Sum(input => (input.Terms.Length - 1.0) * input.Result.Span.Length));

    /// <summary>Binds the actions of some terms, given the targets of each.</summary>
    public static BoundKernel[] Actions(StepStorage storage, IEnumerable<KernelTerm> terms, Func<KernelTerm, Target[]> targets) =>
        Bind(storage, terms, _ => [null], (term, _) => targets(term));

    /// <summary>Binds their derivatives. One that has no targets is left out.</summary>
    public static BoundKernel[] Derivatives(
        StepStorage storage, IEnumerable<KernelTerm> terms, Func<KernelTerm, FormDerivative, Target[]> targets) =>
        Bind(storage, terms, part => part.Derivatives, (term, derivative) => targets(term, derivative!));

    /// <summary>Adds the terms at the present unknowns.</summary>
    public void Add(double stepSize)
    {
        Array.ForEach(inputs, static input => input.Evaluate());
        foreach (KernelCall call in calls)
        {
            storage.Assembler.Run(call, term.Timed ? stepSize : 1, storage.Interval.At(term.Tau));
        }
    }

    private static BoundKernel[] Bind(
        StepStorage storage,
        IEnumerable<KernelTerm> terms,
        Func<FormPart, FormDerivative?[]> kernelsOf,
        Func<KernelTerm, FormDerivative?, Target[]> targetsOf)
    {
        KernelCall Call(KernelTerm term, FormDerivative? derivative, DofVector[] values, Target[] targets) => derivative is null
            ? storage.Assembler.BindVectors(term.Part, term.Tests, values, targets)
            : storage.Assembler.BindMatrices(term.Part, derivative, term.Tests, values, targets);

        List<BoundKernel> bound = [];
        for (List<KernelTerm> rest = [.. terms]; rest is [var first, ..]; rest.RemoveAll(first.DiffersOnlyInSample))
        {
            List<KernelTerm> path = rest.FindAll(first.DiffersOnlyInSample);
            FormDerivative?[] kernels = kernelsOf(first.Part);
            KernelSample[][] samples = Array.ConvertAll(kernels, kernel => path
                .Select(term => new KernelSample(Array.ConvertAll(term.Inputs, storage.Resolve), targetsOf(term, kernel))).ToArray());
            if (Array.Exists(samples, SampleSum.Pays))
            {
                bound.Add(new(storage, first, [], [.. samples
                    .Select((all, kernel) => all.Where(sample => sample.Targets.Length > 0).ToArray() is [_, ..] used
                        ? storage.Assembler.Join(Call(first, kernels[kernel], [], []), used)
                        : null)
                    .OfType<KernelCall>()]));
                continue;
            }

            for (int point = 0; point < path.Count; point++)
            {
                BoundCombination[] inputs = storage.BindInputs(path[point]);
                DofVector[] values = Array.ConvertAll(inputs, input => input.Result);
                bound.Add(new(storage, first, inputs, [.. samples
                    .Select((all, kernel) => all[point].Targets is [_, ..] targets ? Call(first, kernels[kernel], values, targets) : null)
                    .OfType<KernelCall>()]));
            }
        }

        return [.. bound.Where(kernel => kernel.calls.Length > 0)];
    }
}
