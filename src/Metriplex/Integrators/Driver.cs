using Metriplex.Assemblers;
using Metriplex.Formulas;
using Metriplex.Kernels;
using Metriplex.Problems;

namespace Metriplex.Integrators;

/// <summary>A function of time that drives a problem: a coefficient, a fixed value, or a formula in the model.</summary>
internal sealed class Driver(string subject, KnownFunction function, Lazy<WeightedPoint[]> points)
{
    // A size needs only to be rough.
    private const int PointsForSize = 256;

    // A formula that holds a coefficient is watched with the values which that has in so many cells.
    private const int CellsForCoefficients = 8;

    /// <summary>Its name in a message.</summary>
    public string Subject => subject;

    public ITimeSignal Signal { get; } = function.Watch(points);

    /// <summary>The field that it is a fixed value of, if it is one.</summary>
    public int? Field { get; private init; }

    /// <summary>The largest that it has been, or is about to be.</summary>
    public double Largest { get; set; }

    /// <summary>The pulse that has been seen coming, with the size that it would give each field.</summary>
    public (Pulse Pulse, double[] Response)? Coming { get; set; }

    /// <summary>All those of a problem, but for its plain sources.</summary>
    public static IEnumerable<Driver> Of(Discretization problem, bool adapts) =>
        [.. OfSides(problem), .. OfCoefficients(problem, adapts), .. OfFormulas(problem, adapts)];

    /// <summary>Its root mean square at a time, which counts toward <see cref="Largest"/>.</summary>
    public double SizeAt(double time)
    {
        WeightedPoint[] all = function.ReadsPosition ? points.Value : [default];
        int stride = Math.Max(1, all.Length / PointsForSize), count = (all.Length + stride - 1) / stride;
        var size = default(RootMeanSquare);
        for (int index = 0; index < all.Length; index += stride)
        {
            size.Add(function.ValueAt(all[index].Position, time), 1.0 / count);
        }

        double found = double.IsFinite(size.Value) ? size.Value : 0;
        Largest = Math.Max(Largest, found);
        return found;
    }

    private static IEnumerable<Driver> OfSides(Discretization problem)
    {
        IEnumerable<Driver> Of(FixedValues values, int? field) => values.MovingSides.Select(moving => new Driver(
            $"The value of '{values.Name}' on '{moving.Boundary}'",
            moving.Function,
            new(() => Array.ConvertAll(moving.Positions, position => new WeightedPoint(position, 1.0 / moving.Positions.Length))))
        {
            Field = field,
        });
        return problem.Fixed.SelectMany((values, index) => Of(values, index < problem.FieldCount ? index : null))
            .Concat(Enumerable.Range(0, problem.FieldCount).SelectMany(problem.MixedSidesOf).SelectMany(sides => Of(sides.Given, null)));
    }

    private static IEnumerable<Driver> OfCoefficients(Discretization problem, bool adapts) =>
        from declared in problem.Model.Coefficients
        where problem.Kernels.EquationParts.Any(part => Array.Exists(part.Coefficients, read => read.Index == declared.Index))
        let coefficient = problem.Assembler.Coefficient(declared.Index)
        from function in coefficient.Functions
        where function.ReadsTime
        let points = PulseLimits.Points(
            problem, problem.Coefficients.MeasuresOf(declared.Index), adapts, (cell, facet) => coefficient.On(cell, facet) == function)
        where points.Length > 0
        select new Driver($"The coefficient '{declared.Name}'", function, new(points));

    private static IEnumerable<Driver> OfFormulas(Discretization problem, bool adapts)
    {
        Measure[] measures = problem.Kernels.Signals.Length == 0 ? [] : [.. problem.Kernels.EquationParts
            .Where(part => part.ReadsTime && problem.Assembler.Exists(part.Measure)).Select(part => part.Measure).Distinct()];
        if (measures.Length == 0)
        {
            return [];
        }

        var points = new Lazy<WeightedPoint[]>(() => PulseLimits.Points(problem, measures, adapts));
        double[][] coefficients = [.. problem.Model.Coefficients.Select(declared => TypicalValues(problem, declared.Index))];
        double[][] numbers = [.. Enumerable.Range(0, CellsForCoefficients).Select(sample => (double[])
            [.. problem.Parameters[..problem.Model.ParameterNames.Count], .. coefficients.Select(values => values[sample])])];
        return problem.Kernels.Signals
            .SelectMany(text => numbers.Select(values => new Postfix(text, values)))
            .DistinctBy(formula => string.Join(' ', formula.Instructions))
            .Select(formula => new Driver("A formula of time in the model", new KnownFunction(formula), points));
    }

    /// <summary>A coefficient's first values in cells or facets that are spread evenly over where it is read.</summary>
    private static double[] TypicalValues(Discretization problem, int index)
    {
        static int Spread(int sample, int count) => (int)((sample + 0.5) * count / CellsForCoefficients);

        CellSet? cells = problem.Coefficients.MeasuresOf(index).SelectMany(problem.Assembler.CellsOf).MaxBy(set => set.Count);
        double ValueIn(int place) =>
            problem.Assembler.Coefficient(index).On(cells.Cell(place), cells.Facet)!.ValueAt(problem.Mesh.Centre(cells.Part(place)), 0);
        double[] all = problem.Ranks.Concatenate<double>(
            cells is null ? [] : [.. Enumerable.Range(0, CellsForCoefficients).Select(sample => ValueIn(Spread(sample, cells.Count)))]);
        return [.. Enumerable.Range(0, CellsForCoefficients).Select(sample => all.ElementAtOrDefault(Spread(sample, all.Length)))];
    }
}
