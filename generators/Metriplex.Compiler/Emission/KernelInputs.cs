using Metriplex.Compiler.Binding;
using Metriplex.Compiler.Lowering;
using Metriplex.Symbolics;
using static Metriplex.Compiler.Emission.CodeWriter;

namespace Metriplex.Compiler.Emission;

/// <summary>The gates of what a kernel reads, and the C# that reads it from a <c>CellBatch</c>.</summary>
internal sealed class KernelInputs(
    Circuit circuit, Bases bases, FunctionTable table, Part part, IReadOnlyList<Variable> parameters, NameScope names)
{
    // Up to so many products, interpolation is written out in full. A loop over a few nodes costs more than its arithmetic.
    private const int MostUnrolledProducts = 24;

    private readonly Element element = bases.Element;
    private readonly IReadOnlyList<SlotFunction> functions = table.Of(part.Inputs);
    private readonly bool isShapeFree = IsScalar(part, table) && ShapeInvariance.Holds(part, bases.Element.Dimension);
    private readonly Dictionary<SlotFunction, GroupSpan> spans = [];
    private readonly Dictionary<string, string> coefficients = [];

    // What each input needs: the span of the batch that it reads, and for an interpolated value the sum that gives it.
    private readonly Dictionary<Gate, GroupSpan> slices = [];
    private readonly Dictionary<Gate, NodeSum> sums = [];

    public Mappings Mappings => new(circuit, element.Dimension, Inverse);

    public Gate Measure => isShapeFree ? circuit.Constant(element.ReferenceMeasure)
        : part.Kind == PartKind.Sampled ? Geometry(0, "measure")
        : Named(Read("measures[group]", Level.Cell, new("measures", "batch.Measures", null, 1)), "measure");

    /// <summary>The weight of the current quadrature point.</summary>
    public Gate Weight => IsUnweighted(part, table)
        ? circuit.Constant(1)
        : Named(circuit.Multiply(circuit.Input(Accumulation.Broadcast("weights[point]"), Level.Point), Measure), "weight");

    /// <summary>Whether all functions of a part are scalars of the plain space.</summary>
    public static bool IsScalar(Part part, FunctionTable table) =>
        part.Functions.All(variable => table[variable].Space == Space.Scalar) && part.Rows.All(row => row.Space == Space.Scalar);

    /// <summary>A moment sums several points, at which a curved cell has different measures. So other spaces are sampled without.</summary>
    public static bool IsUnweighted(Part part, FunctionTable table) => part.Kind == PartKind.Sampled && !IsScalar(part, table);

    /// <summary>The derivative of a reference coordinate along an axis.</summary>
    public Gate Inverse(int reference, int axis) => isShapeFree
        ? circuit.Constant(reference == axis ? 1 : 0)
        : Geometry(1 + (reference * element.Dimension) + axis, $"xi{Number(reference + 1)}_{Variable.AxisName(axis)}");

    /// <summary>The derivative along an axis of a corner's P1 basis function.</summary>
    public Gate BasisGradient(int corner, int axis) =>
        corner > 0 ? Inverse(corner - 1, axis) : circuit.Negate(circuit.Sum(Enumerable.Range(0, element.Dimension).Select(reference => Inverse(reference, axis))));

    /// <summary>A symbol at one corner of a P1 cell, or at a node.</summary>
    public Gate AtCorner(Symbol symbol, int corner) => symbol.Variable.IsConstantInSpace ? Uniform(symbol.Variable)
        : symbol.Order == 0 ? Nodal(symbol.Variable, corner)
        : Gradient(symbol, reference => circuit.Subtract(Nodal(symbol.Variable, reference + 1), Nodal(symbol.Variable, 0)));

    /// <summary>A symbol at the current quadrature point.</summary>
    public Gate AtPoint(Symbol symbol)
    {
        Variable variable = symbol.Variable;
        if (variable.Kind is VariableKind.Coefficient or VariableKind.Region)
        {
            return symbol.Order == 0 ? Known(variable, 0) : Gradient(symbol, reference => Known(variable, reference + 1));
        }

        if (variable.Kind == VariableKind.Normal)
        {
            int axis = Enumerable.Range(0, element.Dimension).First(candidate => Variable.Normal(candidate) == variable);
            GroupSpan normals = new("allNormals", "batch.Normals", "normals", element.Dimension);
            return Named(Read($"normals[{Number(axis)}]", Level.Cell, normals), variable.Name);
        }

        if (Terms.IsFunction(variable) && table[variable] is var function && !bases[function.Space].IsLinear)
        {
            return Interpolate(symbol, function);
        }

        if (variable.IsConstantInSpace || symbol.Order > 0)
        {
            return AtCorner(symbol, 0);
        }

        (GroupSpan span, int first) = CornerValues(variable);
        return SumOverNodes(variable.Name, new NodeSum(span, first, element.Corners, Basis: null, Table: 0, IsSlope: false));
    }

    /// <summary>What a part samples: each coefficient's value, as table 0, or its derivatives by the reference coordinates.</summary>
    public static IReadOnlyList<(Variable Variable, int Table)> KnownReads(Part part, int dimension) => [.. part.Known
        .SelectMany(jet => (jet.Order == 0 ? [0] : Enumerable.Range(1, dimension)).Select(table => (jet.Variable, table)))
        .Distinct()];

    /// <summary>The spans of the batch that some gates read.</summary>
    public IEnumerable<GroupSpan> SpansOf(IEnumerable<Gate> used) => used.Where(slices.ContainsKey).Select(gate => slices[gate]).Distinct();

    /// <summary>The bases whose tables some gates read. Null stands for the barycentric coordinates.</summary>
    public IEnumerable<Basis?> BasesOf(IEnumerable<Gate> used) => used.Where(sums.ContainsKey).Select(gate => sums[gate].Basis);

    /// <summary>Writes the values at a point of the functions that some gates read, and counts the operations.</summary>
    public int WriteInterpolation(CodeWriter code, IEnumerable<Gate> used, bool fuses)
    {
        Gate[] all = [.. used.Where(sums.ContainsKey)];
        bool unrolls = fuses && all.Sum(gate => sums[gate].Nodes) <= MostUnrolledProducts;
        foreach (IGrouping<int, Gate> values in all.GroupBy(gate => unrolls || sums[gate].Basis is null ? 0 : sums[gate].Nodes))
        {
            if (values.Key == 0)
            {
                values.ToList().ForEach(value => WriteUnrolled(code, value, fuses));
                continue;
            }

            code.Line($"Vector<double> {string.Join(", ", values.Select(value => value.Text + " = default"))};");
            code.Open($"for (int i = 0; i < {Number(values.Key)}; i++)");
            values.ToList().ForEach(
                value => code.Line($"{value.Text} = {Accumulation.Sum(value.Text, [sums[value].Product("i")], fuses)};"));
            code.Close();
            code.Line();
        }

        return all.Sum(gate => sums[gate].Nodes * (sums[gate].IsSlope ? 2 : 1));
    }

    private static Gate Named(Gate gate, string name)
    {
        gate.Name ??= name;
        return gate;
    }

    private void WriteUnrolled(CodeWriter code, Gate value, bool fuses)
    {
        NodeSum sum = sums[value];
        for (int first = sum.IsSlope ? 1 : 0, node = first; node < sum.Nodes; node++)
        {
            string text = Accumulation.Sum(node == first ? null : value.Text, [sum.Product(Number(node))], fuses);
            code.Line($"{(node == first ? "var " : "")}{value.Text} = {text};");
        }
    }

    private Gate Uniform(Variable variable) => Named(
        circuit.Input(variable.Kind == VariableKind.Time ? "Vector.Create(batch.Time)" : $"Vector.Create(batch.Parameters[{Number(parameters.ToList().IndexOf(variable))}])", Level.Batch),
        variable.Total is { } total ? total.Kind.ToString().ToLowerInvariant() : variable.Name);

    private Gate Known(Variable variable, int table)
    {
        string index = Number(KnownReads(part, element.Dimension).ToList().IndexOf((variable, table)));
        if (!coefficients.TryGetValue(index, out string? name))
        {
            coefficients[index] = name = names.Take(variable.Name + "Samples");
        }

        Gate value = Read($"{name}[weights.Length * group + point]", Level.Point, new(name, $"batch.Coefficient({index})", null, 0));
        return Named(value, table == 0 ? variable.Name : $"{variable.Name}_xi{Number(table)}");
    }

    private Gate Geometry(int index, string name)
    {
        GroupSpan geometry = new("allGeometry", "batch.Geometry", "geometry", 1 + (element.Dimension * element.Dimension));
        return Named(Read($"geometry[{Number(index)}]", Level.Cell, geometry), name);
    }

    /// <summary>Where a coordinate, or a component of a P1 function, has its values at the corners.</summary>
    private (GroupSpan Span, int First) CornerValues(Variable variable) => variable.Kind == VariableKind.Coordinate
        ? (new("allCorners", "batch.Corners", "corners", 3 * element.Corners), variable.Axis * element.Corners)
        : (Span(table[variable]), table[variable].ComponentOf(variable) * element.Corners);

    private Gate Nodal(Variable variable, int node)
    {
        (GroupSpan span, int first) = CornerValues(variable);
        return Read($"{span.Slice}[{Number(first + node)}]", Level.Cell, span);
    }

    private Gate Gradient(Symbol symbol, Func<int, Gate> referenceDerivative)
    {
        int axis = symbol.Axes.First();
        return isShapeFree ? referenceDerivative(axis) : Named(
            circuit.Sum(Enumerable.Range(0, element.Dimension).Select(reference => circuit.Multiply(Inverse(reference, axis), referenceDerivative(reference)))),
            $"{symbol.Variable.Name}_{Variable.AxisName(axis)}");
    }

    private Gate Interpolate(Symbol symbol, SlotFunction function)
    {
        Gate value = circuit.Sum(Mappings.Of(function.Space, Jet.Of(symbol, function.Unknown.Components))
            .Select(term => circuit.Multiply(term.Factor, SumOverNodes(function, term.Read))));
        return value.Operation is Operation.Constant or Operation.Input ? value
            : Named(value, symbol.Variable.Name + (symbol.Order > 0 ? "_" + Variable.AxisName(symbol.Axes.First()) : ""));
    }

    private Gate SumOverNodes(SlotFunction function, TableRead read)
    {
        Basis basis = bases[function.Space];
        bool isSlope = read.Table > 0 && !function.Space.IsCompatible;
        string name = function.Space.IsCompatible ? $"{function.Unknown.Name}_reference{Number(read.Table)}"
            : function.Unknown.Components[read.Block].Name + (isSlope ? "_xi" + Number(read.Table) : "");
        return isSlope && basis.Nodes == 1
            ? circuit.Constant(0)
            : SumOverNodes(name, new NodeSum(Span(function), read.Block * basis.Nodes, basis.Nodes, basis, read.Table, isSlope));
    }

    private Gate SumOverNodes(string name, NodeSum sum)
    {
        Gate gate = sums.FirstOrDefault(known => known.Value == sum).Key ?? Read(names.Take(name), Level.Point, sum.Span);
        sums[gate] = sum;
        return gate;
    }

    private GroupSpan Span(SlotFunction function) => spans.TryGetValue(function, out GroupSpan? span) ? span : spans[function] = new(
        names.Take(function.Unknown.Name + "Input"),
        $"batch.Input({Number(functions.ToList().IndexOf(function))})",
        names.Take(function.Unknown.Name + "Nodes"),
        bases[function.Space].Size);

    private Gate Read(string code, Level level, GroupSpan span)
    {
        Gate gate = circuit.Input(code, level);
        slices[gate] = span;
        return gate;
    }

    /// <summary>Some nodal values times a table of a basis, or with no basis times the barycentric coordinates.</summary>
    private sealed record NodeSum(GroupSpan Span, int First, int Nodes, Basis? Basis, int Table, bool IsSlope)
    {
        // Derivatives are summed over differences, so that a constant has none, however large it is.
        public (string, string) Product(string node)
        {
            string value = $"{Span.Slice}[{Basis.Offset(First, node)}]";
            return (
                Accumulation.Broadcast(Basis?.Entry(Table, node) ?? $"barycentric[{node}]"),
                IsSlope ? $"({value} - {Span.Slice}[{Number(First)}])" : value);
        }
    }
}
