using Metriplex.Assemblers;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;

namespace Metriplex.Integrators.Equations;

/// <summary>An equation that a row of a form is added to, with the weight that it has there.</summary>
internal sealed record WeightedEquation(Unknown Equation, double Weight);

/// <summary>A vector in an equation. A timed term, of any kind, is multiplied by the step size.</summary>
internal sealed record VectorTerm(Unknown Equation, DofVector Vector, double Weight, bool Timed);

/// <summary>A constant matrix times a combination of functions of its trial space.</summary>
internal sealed record MatrixTerm(Unknown Equation, SparseMatrix Matrix, LinearCombination Argument, DiscreteSpace Trial, bool Timed);

/// <summary>A part of a form with its test spaces, the functions and the time that it reads, and the equations of each output.</summary>
internal sealed record KernelTerm(
    FormPart Part, DiscreteSpace[] Tests, LinearCombination[] Inputs, double Tau, WeightedEquation[][] Equations, bool Timed)
{
    /// <summary>Whether another term runs the same kernels at the same time.</summary>
    public bool DiffersOnlyInSample(KernelTerm other) => other.Part == Part && other.Tau == Tau && other.Timed == Timed;
}

/// <summary>Terms of a step's equations that are evaluated together. It describes them, and holds no values.</summary>
internal sealed class TermList(MixedSpace spaces)
{
    /// <summary>The equations that the terms belong to.</summary>
    public List<Unknown> Equations { get; } = [];

    public List<VectorTerm> Vectors { get; } = [];

    public List<MatrixTerm> Matrices { get; } = [];

    public List<KernelTerm> Kernels { get; } = [];

    /// <summary>The kernels that read time and no function, so that one evaluation serves a whole step.</summary>
    public List<KernelTerm> Loads { get; } = [];

    /// <summary>Adds a weak form, given what it reads and the equations that each of its rows goes to.</summary>
    public void Add(
        DiscreteForm form, Func<Slot, LinearCombination> functions, double tau, Func<int, WeightedEquation[]> equations, bool timed = false)
    {
        foreach (LoadTerm load in form.Loads)
        {
            Array.ForEach(equations(load.Row), row => Add(new VectorTerm(row.Equation, load.Vector, row.Weight, timed)));
        }

        foreach ((int index, Slot column, (SparseMatrix matrix, double scale), _) in form.Linear)
        {
            Array.ForEach(equations(index), row =>
                Add(new MatrixTerm(row.Equation, matrix, functions(column), spaces.Of(column), timed), row.Weight * scale));
        }

        foreach (FormPart part in form.Varying)
        {
            WeightedEquation[][] rows = [.. part.Rows.Select(equations)];
            if (rows.Any(row => row.Length > 0))
            {
                bool readsTime = part.Inputs.Length == 0 || form.PartReadsTime(part);
                Add(new KernelTerm(part, form.Tests, [.. part.Inputs.Select(functions)], readsTime ? tau : 0, rows, timed));
            }
        }
    }

    /// <summary>Adds an equation whose left side is a sum of matrices on its own space, times an argument.</summary>
    public void AddEquation(Unknown equation, IEnumerable<ScaledMatrix> leftSide, LinearCombination argument)
    {
        Equations.Add(equation);
        foreach ((SparseMatrix matrix, double scale) in leftSide)
        {
            Add(new MatrixTerm(equation, matrix, argument, equation.Space, Timed: false), -scale);
        }
    }

    public void Add(VectorTerm term)
    {
        int known = Vectors.FindIndex(other => other with { Weight = term.Weight } == term);
        if (known >= 0)
        {
            Vectors[known] = term with { Weight = Vectors[known].Weight + term.Weight };
        }
        else
        {
            Vectors.Add(term);
        }
    }

    /// <summary>Samples that differ only in what a kernel does not read share one evaluation.</summary>
    private void Add(KernelTerm term)
    {
        List<KernelTerm> list = term.Inputs.Length == 0 ? Loads : Kernels;
        int known = list.FindIndex(other =>
            term.DiffersOnlyInSample(other) && other.Inputs.Zip(term.Inputs).All(pair => pair.First.IsSameAs(pair.Second)));
        if (known < 0)
        {
            list.Add(term);
            return;
        }

        static WeightedEquation[] Sum(WeightedEquation[] first, WeightedEquation[] second) => [.. first.Concat(second)
            .GroupBy(row => row.Equation, (equation, rows) => new WeightedEquation(equation, rows.Sum(row => row.Weight)))];
        list[known] = term with { Equations = [.. list[known].Equations.Zip(term.Equations, Sum)] };
    }

    /// <summary>Products with one matrix merge, so a linear term costs the same at any number of points.</summary>
    private void Add(MatrixTerm term, double weight)
    {
        if (term.Argument.Terms.Count == 0 || weight == 0)
        {
            return;
        }

        MatrixTerm? merged = Matrices.Find(other => other with { Argument = term.Argument } == term);
        if (merged is null)
        {
            Matrices.Add(merged = term with { Argument = new LinearCombination() });
        }

        merged.Argument.Add(term.Argument, weight);
    }
}
