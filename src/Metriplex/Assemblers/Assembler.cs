using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;
using Metriplex.Meshes;
using Metriplex.Spaces;

namespace Metriplex.Assemblers;

/// <summary>Binds the parts of forms to their measures and spaces, and sums them into numbers, vectors and matrices.</summary>
internal sealed class Assembler
{
    private readonly int defaultDegree;
    private readonly int curvedDegree;
    private readonly IModelData? data;
    private readonly KernelRunner runner;
    private readonly MassMatrix?[] masses;
    private readonly Dictionary<Measure, CellSet[]> cellSets = [];
    private readonly Dictionary<Measure, bool> existence = [];
    private readonly Dictionary<(int Degree, int? Facet, bool ForPolynomials), QuadratureTables> rules = [];
    private readonly ConditionalWeakTable<QuadratureTables, CurvedRule> curvedRules = [];
    private readonly Dictionary<int, DiscreteCoefficient> coefficients = [];
    private readonly ConditionalWeakTable<QuadratureTables, Dictionary<(int, int, CellSet, bool), CoefficientTable>> samples = [];
    private readonly Dictionary<(DiscreteSpace Test, DiscreteSpace Trial), MatrixPool> pools = [];

    /// <param name="spaces">The spaces of the unknowns.</param>
    /// <param name="parameters">What kernels read as parameters.</param>
    /// <param name="quadratureDegree">The degree of the rule for terms that are not polynomial.</param>
    /// <param name="data">The places and the coefficients, if the model has any.</param>
    /// <param name="equations">The parts that the rule on bent cells must suit.</param>
    public Assembler(
        MixedSpace spaces, double[] parameters, int quadratureDegree, IModelData? data = null, IEnumerable<FormPart>? equations = null)
    {
        curvedDegree = spaces.Mesh.Bends is null ? 0 : CurvedRule.Degree(spaces, quadratureDegree, equations ?? []);
        (Spaces, Parameters, defaultDegree, this.data) = (spaces, parameters, quadratureDegree, data);
        runner = new KernelRunner(spaces.Context, spaces.Mesh.Dimension, parameters);
        Cells = new CellSet(spaces);
        masses = new MassMatrix?[spaces.Distinct.Length];

        // Assembled first, a mass matrix is the one that its multiples share.
        Array.ForEach(spaces.Unknowns, space => Mass(space));
    }

    public MixedSpace Spaces { get; }

    public double[] Parameters { get; }

    /// <summary>All cells of the mesh.</summary>
    public CellSet Cells { get; }

    public MassMatrix Mass(DiscreteSpace space) => masses[space.Index] ??= new MassMatrix(space, AssembleMass(space));

    /// <summary>The pattern, and the constant matrices so far, from a trial space to a test space.</summary>
    public MatrixPool Matrices(DiscreteSpace test, DiscreteSpace trial)
    {
        if (!pools.TryGetValue((test, trial), out MatrixPool? pool))
        {
            static (int, int[], int) Numbering(DiscreteSpace space) => (space.DofCount, space.Functions.CellDofs, space.Element.DofCount);
            var pattern = SparsityPattern.FromCells(Numbering(test), Numbering(trial), isSquare: test == trial);
            pools[(test, trial)] = pool = new MatrixPool(pattern, test.Layout, mixesUnits: test.Scalars > 1);
        }

        return pool;
    }

    /// <summary>The rule of a degree, or the default one, on the cell or on the facet opposite a corner.</summary>
    public QuadratureTables Rule(int? degree, int? facet = null, bool forPolynomials = false)
    {
        // Where the rule for polynomials is the usual one, they share their tables and samples.
        forPolynomials &= degree >= HighSymmetricRules.LeastDegree;
        (int Degree, int? Facet, bool) key = (degree ?? defaultDegree, facet, forPolynomials);
        return rules.TryGetValue(key, out QuadratureTables? known)
            ? known
            : rules[key] = Tabulation.AtRule(Spaces, key.Degree, facet, forPolynomials);
    }

    /// <summary>The sets of cells that a measure is made of. An empty place has none.</summary>
    public CellSet[] CellsOf(Measure measure)
    {
        CellSet Create(IEnumerable<CellPart> parts, int? facet) => new(Spaces, [.. parts.Select(part => part.Cell)], facet);
        return cellSets.TryGetValue(measure, out CellSet[]? known) ? known : cellSets[measure] = measure.Kind switch
        {
            MeasureKind.Cells => [Cells],
            MeasureKind.Region => data!.Place(measure.Place) is [_, ..] cells ? [Create(cells, null)] : [],
            _ => [.. data!.Place(measure.Place).GroupBy(facet => facet.OppositeVertex).Select(facets => Create(facets, facets.Key))],
        };
    }

    /// <summary>Whether a measure has a cell on any rank.</summary>
    public bool Exists(Measure measure) =>
        existence.TryGetValue(measure, out bool known) ? known : existence[measure] = Spaces.Context.Ranks.Any(CellsOf(measure).Length > 0);

    public DiscreteCoefficient Coefficient(int index) =>
        coefficients.TryGetValue(index, out DiscreteCoefficient? known) ? known : coefficients[index] = data!.Coefficient(index);

    /// <summary>Whether time changes a part while its inputs stand still.</summary>
    public bool ReadsTime(FormPart part) => part.ReadsTime || Array.Exists(part.Coefficients, read => Coefficient(read.Index).ReadsTime);

    /// <summary>The samples that a part reads. Parts with one rule share them, and they go when the rule does.</summary>
    public CoefficientTable[] Samples(FormPart part, CellSet cells, QuadratureTables rule)
    {
        // A formula that is switched on only in a region may read a coefficient that has no value outside it.
        bool mayLackValues = Array.Exists(part.Coefficients, read => read.Index >= data!.CoefficientCount);
        return Array.ConvertAll(part.Coefficients, read => CollectionsMarshal
            .GetValueRefOrAddDefault(samples.GetOrCreateValue(rule), (read.Index, read.Derivative, cells, mayLackValues), out _)
                ??= new CoefficientTable(Coefficient(read.Index), read.Derivative, Spaces.Mesh, cells, rule, mayLackValues));
    }

    /// <summary>Binds functionals. Given points of the reference cell replace the part's own rule.</summary>
    public KernelCall BindScalars(FormPart part, DofVector[] inputs, Target[] targets, QuadratureTables? points = null) =>
        Bind(part, null, inputs, targets, _ => Array.ConvertAll(part.Rows, _ => IndexTable.Scalar), points) with { IsScalar = true };

    /// <summary>Binds the action of a part of a form, whose rows have the given test spaces.</summary>
    public KernelCall BindVectors(
        FormPart part, DiscreteSpace[] tests, DofVector[] inputs, Target[] targets, QuadratureTables? points = null) =>
        Bind(part, null, inputs, targets, cells => Array.ConvertAll(part.Rows, row => cells.DofsOf(tests[row])), points);

    /// <summary>Binds the interpolation of a formula, or of its derivative, in some cells. Each cell adds its own values.</summary>
    public KernelCall BindSampled(FormPart part, FormDerivative? derivative, DofVector[] inputs, Target target, CellSet cells)
    {
        DiscreteSpace space = Spaces.Distinct[part.NodeSpace];
        static MatrixEntry Transposed(MatrixEntry entry) => new(entry.Column, entry.Row, entry.Value);

        // Outputs are multiplied by the transpose of these rows.
        IndexTable[] Outputs(CellSet set) =>
        [
            (derivative is null ? set.DofsOf(space) : Entries(set, space, Spaces.Of(derivative.Column))) with
            {
                Rows = CellTransforms.Of(
                    set, space.Element.DofCount, cell => space.Functions.Transformation(cell)?.FromCell.Select(Transposed).ToArray()),
            },
        ];
        return Bind(part, derivative, inputs, [target], Outputs, Tabulation.AtNodes(Spaces, space), [cells]);
    }

    /// <summary>Binds a formula at one point of one cell. Its target gets the value times the cell's measure.</summary>
    public KernelCall BindAtPoint(FormPart part, DofVector[] inputs, Target target, PointStencil point)
    {
        IndexTable[] Outputs(CellSet _) => Array.ConvertAll(part.Rows, _ => IndexTable.Scalar);
        CellSet[] cells = point.IsHere ? [new(Spaces, [point.Cell])] : [];
        return Bind(part, null, inputs, [target], Outputs, Tabulation.AtPoint(Spaces, point.Barycentric), cells) with { IsScalar = true };
    }

    /// <summary>Binds a derivative of such a part. Its trial space is that of the function that varies.</summary>
    public KernelCall BindMatrices(FormPart part, FormDerivative derivative, DiscreteSpace[] tests, DofVector[] inputs, Target[] targets)
    {
        DiscreteSpace trial = Spaces.Of(derivative.Column);
        return Bind(part, derivative, inputs, targets, cells =>
            [.. derivative.Rows.Select(row => Entries(cells, tests[row], trial))]);
    }

    /// <summary>Turns a bound call into one that sums several samples of its kernel, in place of its own inputs and targets.</summary>
    public KernelCall Join(KernelCall call, KernelSample[] samples) => runner.Reserve(SampleSum.Join(call, samples));

    /// <summary>Adds the call's outputs, summed over its measure and times a scale, to its targets.</summary>
    public void Run(KernelCall call, double scale = 1, double time = 0) => runner.Run(call, scale, time);

    /// <summary>The outputs of functionals over all cells, on one of them.</summary>
    public void EvaluateCell(KernelCall call, int cell, double time, Span<double> values)
    {
        Sweep sweep = Spaces.Mesh.IsBent(cell) ? call.Sweeps[^1] : call.Sweeps[0];
        runner.EvaluateCell(call, sweep, sweep.Cells.IndexOf(cell), time, values);
    }

    /// <summary>The first cell or facet of this rank on which the first output of functionals is not zero, if there is one.</summary>
    public CellPart? FindNonzero(KernelCall call, double time)
    {
        Span<double> value = stackalloc double[1];
        foreach (Sweep sweep in call.Sweeps)
        {
            for (int index = 0; index < sweep.Cells.Count; index++)
            {
                runner.EvaluateCell(call, sweep, index, time, value);
                if (value[0] != 0 && Spaces.Mesh.Owns(sweep.Cells.Cell(index)))
                {
                    return sweep.Cells.Part(index);
                }
            }
        }

        return null;
    }

    private IndexTable Entries(CellSet cells, DiscreteSpace test, DiscreteSpace trial) =>
        cells.EntriesOf(test, trial, Matrices(test, trial).Pattern);

    private KernelCall Bind(
        FormPart part,
        FormDerivative? derivative,
        DofVector[] inputs,
        Target[] targets,
        Func<CellSet, IndexTable[]> outputs,
        QuadratureTables? points = null,
        CellSet[]? sets = null)
    {
        int degree = part.QuadratureDegree ?? Math.Max(defaultDegree, part.LeastQuadratureDegree);
        bool isPolynomial = part.QuadratureDegree is not null;
        QuadratureTables RuleOf(CellSet cells) =>
            points ?? (cells.IsBent ? Rule(curvedDegree, cells.Facet) : Rule(degree, cells.Facet, isPolynomial));
        (CellKernel kernel, KernelWork? work) = derivative is null ? (part.Action!, part.Work) : (derivative.Kernel, derivative.Work);
        bool isWide = work is { IsWide: true };
        IndexTable InBatch(IndexTable table, CellSet cells) => table with { Layout = cells.LayoutOf(table.PerCell, isWide) };
        Sweep[] sweeps = Array.ConvertAll([.. (sets ?? CellsOf(part.Measure)).SelectMany(set => set.ByShape)], cells => new Sweep(
            cells,
            cells.Schedule,
            RuleOf(cells),
            part.UsesPosition && !cells.IsBent ? cells.Corners : null,
            Array.ConvertAll(part.Inputs, slot => InBatch(cells.DofsOf(Spaces.Of(slot)), cells)),
            Array.ConvertAll(outputs(cells), table => InBatch(table, cells)))
        {
            WideLayouts = isWide ? WideShapes.Layouts(cells, cells.IsBent ? 1 : RuleOf(cells).Weights.Length) : null,
            Coefficients = Samples(part, cells, RuleOf(cells)),
            Curved = cells.IsBent
                ? new(curvedRules.GetValue(RuleOf(cells), rule => new(rule, Spaces.Mesh)), part.UsesPosition, Integrates: points is null)
                : null,
        });
        return runner.Reserve(new KernelCall(kernel, inputs, targets, sweeps) { Work = work });
    }

    private SparseMatrix AssembleMass(DiscreteSpace space)
    {
        MatrixPool pool = Matrices(space, space);
        double[] values = pool.NewValues();
        FormPart part = space.Kind?.Mass ?? new FormPart { QuadratureDegree = 2 * space.Element.Degree };
        FormDerivative kernel = part.Derivatives is [var generated]
            ? generated
            : new(new Slot(Role.Trial, 0), [0], MassMatrix.Kernel(space, Rule(part.QuadratureDegree)));
        Run(Bind(part, kernel, [], [new Target(0, values, 0, 1)], cells => [Entries(cells, space, space)]));
        return pool.Add(values)!.Matrix;
    }
}
