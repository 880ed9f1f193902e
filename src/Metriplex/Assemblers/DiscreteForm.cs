using Metriplex.Kernels;
using Metriplex.LinearAlgebra;

namespace Metriplex.Assemblers;

/// <summary>A constant matrix that takes one function to one row of a form.</summary>
internal sealed record LinearTerm(int Row, Slot Column, ScaledMatrix Operator, Measure Measure);

/// <summary>A constant vector in one row of a form.</summary>
internal sealed record LoadTerm(int Row, DofVector Vector, Measure Measure);

/// <summary>The values of a form's derivative by one function in one row, times a scale.</summary>
internal sealed record MatrixValues(int Row, Slot Column, double[] Values, double Scale);

/// <summary>A weak form on a mesh: what is constant or linear is assembled once, and the rest stays as kernels.</summary>
internal sealed class DiscreteForm
{
    private readonly Assembler assembler;

    /// <param name="parts">The terms.</param>
    /// <param name="tests">The test space of each row.</param>
    /// <param name="assembler">The assembler.</param>
    /// <param name="loadsReadTime">Whether to take each load to read the time, as code from 0.1.0 does not say if a source does.</param>
    public DiscreteForm(FormPart[] parts, DiscreteSpace[] tests, Assembler assembler, bool loadsReadTime = false)
    {
        this.assembler = assembler;
        Tests = tests;
        foreach (FormPart part in parts.Where(part => assembler.Exists(part.Measure)))
        {
            bool moves = assembler.ReadsTime(part), isLoad = part.Inputs.Length == 0 && part.Action is not null;
            ReadsTime |= moves;
            if (moves || (isLoad ? loadsReadTime : part.Inputs.Length > 0 && !part.IsLinear))
            {
                Varying.Add(part);
                continue;
            }

            if (isLoad)
            {
                AssembleLoads(part);
            }

            Array.ForEach(part.Derivatives, derivative => AssembleMatrices(part, derivative));
        }
    }

    public DiscreteSpace[] Tests { get; }

    public List<LoadTerm> Loads { get; } = [];

    public List<LinearTerm> Linear { get; } = [];

    /// <summary>The parts that are not linear, or that change with time.</summary>
    public List<FormPart> Varying { get; } = [];

    public bool ReadsTime { get; }

    /// <summary>What its terms are integrated over.</summary>
    public IEnumerable<Measure> Measures =>
        Loads.Select(term => term.Measure).Concat(Linear.Select(term => term.Measure)).Concat(Varying.Select(part => part.Measure))
            .Distinct();

    /// <summary>Every function that the form reads, perhaps more than once.</summary>
    public IEnumerable<Slot> Reads => Linear.Select(term => term.Column).Concat(Varying.SelectMany(part => part.Inputs));

    public bool PartReadsTime(FormPart part) => assembler.ReadsTime(part);

    /// <summary>Its terms over one measure, which share their matrices with it.</summary>
    public DiscreteForm Over(Measure measure)
    {
        var form = new DiscreteForm([], Tests, assembler);
        form.Loads.AddRange(Loads.Where(term => term.Measure == measure));
        form.Linear.AddRange(Linear.Where(term => term.Measure == measure));
        form.Varying.AddRange(Varying.Where(part => part.Measure == measure));
        return form;
    }

    /// <summary>The matrices of its derivative by some of the functions that it reads.</summary>
    public List<MatrixValues> Derivative(Func<Slot, bool> isColumn, Func<Slot, DofVector> functions, double time)
    {
        List<MatrixValues> matrices = [.. Linear.Where(term => isColumn(term.Column))
            .Select(term => new MatrixValues(term.Row, term.Column, term.Operator.Matrix.Values, term.Operator.Scale))];
        foreach (FormPart part in Varying)
        {
            DofVector[] inputs = Array.ConvertAll(part.Inputs, slot => functions(slot));
            foreach (FormDerivative derivative in part.Derivatives.Where(derivative => isColumn(derivative.Column)))
            {
                int Entries(int row) => assembler.Matrices(Tests[row], assembler.Spaces.Of(derivative.Column)).Pattern.Columns.Length;
                Target[] targets = [.. derivative.Rows.Select((row, output) => new Target(output, new double[Entries(row)], 0, 1))];
                assembler.Run(assembler.BindMatrices(part, derivative, Tests, inputs, targets), 1, time);
                matrices.AddRange(
                    targets.Select(target => new MatrixValues(derivative.Rows[target.Output], derivative.Column, target.Array, 1)));
            }
        }

        return matrices;
    }

    /// <summary>The form's value at some functions and a time, with a block for each row.</summary>
    public BlockVector Evaluate(Func<Slot, DofVector> functions, double time)
    {
        BlockVector rows = assembler.Spaces.NewVector(Tests);
        Bind(functions, rows.Blocks)(time);
        return rows;
    }

    /// <summary>Prepares an action that sets the rows to the value at the bound functions and a time, with no allocation.</summary>
    public Action<double> Bind(Func<Slot, DofVector> functions, DofVector[] rows)
    {
        DofVector[] columns = [.. Linear.Select(term => functions(term.Column))];
        KernelCall[] calls = [.. Varying.Select(part => assembler.BindVectors(
            part,
            Tests,
            [.. part.Inputs.Select(functions)],
            [.. part.Rows.Select((row, output) => new Target(output, rows[row], 1))]))];
        return time =>
        {
            Array.ForEach(rows, static row => row.Clear());
            foreach (LoadTerm load in Loads)
            {
                rows[load.Row].Add(1, load.Vector);
            }

            for (int i = 0; i < columns.Length; i++)
            {
                Linear[i].Operator.Matrix.MultiplyAdd(Linear[i].Operator.Scale, columns[i], rows[Linear[i].Row]);
            }

            foreach (KernelCall call in calls)
            {
                assembler.Run(call, 1, time);
            }
        };
    }

    private void RequireFinite(double[] values)
    {
        if (assembler.Spaces.Context.Ranks.Any(double.IsNaN(Vectors.MaxNorm(values))))
        {
            throw new SetupException(
                SetupSubject.Parameter,
                null,
                "A coefficient of the model is not finite on this mesh with these parameters. "
                + "Look for a division by zero, or a root or logarithm of a negative number.");
        }
    }

    private void AssembleLoads(FormPart part)
    {
        LoadTerm[] loads = Array.ConvertAll(part.Rows, row => new LoadTerm(row, Tests[row].NewVector(), part.Measure));
        assembler.Run(assembler.BindVectors(part, Tests, [], [.. loads.Select((load, output) => new Target(output, load.Vector, 1))]));
        Array.ForEach(loads, load => RequireFinite(load.Vector.Array));
        Loads.AddRange(loads);
    }

    private void AssembleMatrices(FormPart part, FormDerivative derivative)
    {
        MatrixPool[] pools =
            Array.ConvertAll(derivative.Rows, row => assembler.Matrices(Tests[row], assembler.Spaces.Of(derivative.Column)));
        Target[] targets = [.. pools.Select((pool, output) => new Target(output, pool.NewValues(), 0, 1))];
        assembler.Run(assembler.BindMatrices(part, derivative, Tests, [], targets));
        foreach (Target target in targets)
        {
            RequireFinite(target.Array);
            if (pools[target.Output].Add(target.Array) is { } matrix)
            {
                Linear.Add(new LinearTerm(derivative.Rows[target.Output], derivative.Column, matrix, part.Measure));
            }
        }
    }
}
