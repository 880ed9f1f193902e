using Metriplex.Compiler.Lowering;
using static Metriplex.Compiler.Emission.CodeWriter;

namespace Metriplex.Compiler.Emission;

/// <summary>A coefficient times a table of the test space and one of the trial space, where the kernel has those.</summary>
internal sealed record ReferenceTerm(Gate Coefficient, TableRead? Test, TableRead? Trial);

/// <summary>One output of a kernel, as its sums over quadrature points see it.</summary>
/// <param name="Name">The span of one group.</param>
/// <param name="Test">Its test space, or null for a number.</param>
/// <param name="TakesMoments">Whether it is tested with the dual basis.</param>
/// <param name="Terms">What each point adds.</param>
internal sealed record SummedOutput(string Name, Basis? Test, bool TakesMoments, ReferenceTerm[] Terms)
{
    public int Nodes => Test?.Nodes ?? 1;

    public int Rows => Test?.Size ?? 1;

    public string Table(int table, string node) =>
        Accumulation.Broadcast(TakesMoments ? $"dual[{Basis.Offset(table * Nodes, node)}]" : Test!.Entry(table, node));
}

/// <summary>Writes the code that adds the terms of each quadrature point to a kernel's outputs.</summary>
/// <param name="outputs">The outputs.</param>
/// <param name="trial">The trial space of matrices.</param>
/// <param name="fuses">Whether steps run the kernel.</param>
/// <param name="isSymmetric">Whether all matrices are, so that half of each is a copy.</param>
internal sealed class QuadratureSums(SummedOutput[] outputs, Basis? trial, bool fuses, bool isSymmetric)
{
    // So many sums stay in registers. More would be spilled, and their code would take long to compile.
    private const int MostLocalSums = 12;

    private string[][]? locals;

    /// <summary>The operations at each point so far. A sum in memory counts twice, since it is also loaded and stored.</summary>
    public int Operations { get; private set; }

    public bool FitsRegisters => fuses && trial is null && outputs.Sum(output => output.Rows) <= MostLocalSums;

    /// <summary>Writes what comes before the first point.</summary>
    public void Start(CodeWriter code, NameScope names, bool isWhole, bool clears)
    {
        if (!isWhole || !FitsRegisters)
        {
            Array.ForEach(clears ? outputs : [], output => code.Line(output.Name + ".Clear();"));
            return;
        }

        int count = 0;
        locals = [.. outputs.Select(output => Enumerable.Range(0, output.Rows).Select(_ => names.Take("sum" + Number(count++))).ToArray())];
        Array.ForEach(locals, sums => code.Line($"Vector<double> {string.Join(", ", sums.Select(sum => sum + " = default"))};"));
    }

    /// <summary>Writes what each point adds.</summary>
    public void Add(CodeWriter code, NameScope names, CircuitPrinter printer)
    {
        if (trial is not null)
        {
            code.Open($"for (int j = 0; j < {Number(trial.Nodes)}; j++)");
        }

        List<(int Nodes, string Line)> lines = [];
        for (int index = 0; index < outputs.Length; index++)
        {
            SummedOutput output = outputs[index];
            foreach (IGrouping<(int Test, int Trial), ReferenceTerm> block in
                output.Terms.GroupBy(term => (term.Test?.Block ?? 0, term.Trial?.Block ?? 0)))
            {
                (string Factor, int? Table)[] rows =
                    [.. block.GroupBy(term => term.Test?.Table).Select(row => (Factor(code, names, printer, [.. row]), row.Key))];
                string Line(string sum, string node) => rows is [(var value, null)]
                    ? $"{sum} += {value};"
                    : $"{sum} = {Accumulation.Sum(sum, rows.Select(row => (row.Factor, output.Table(row.Table!.Value, node))), fuses)};";
                int first = block.Key.Test * output.Nodes, columns = trial?.Nodes ?? 1;
                int entries = isSymmetric ? columns * (columns + 1) / 2 : output.Nodes * columns;
                Operations += entries * (rows.Length + (locals is null ? 1 : 0));
                if (locals is not null)
                {
                    lines.AddRange(Enumerable.Range(0, output.Nodes).Select(node => (0, Line(locals[index][first + node], Number(node)))));
                    continue;
                }

                string place = output.Test is null ? "0"
                    : trial is null ? Basis.Offset(first, "i")
                    : Basis.Offset((first * trial.Size) + (block.Key.Trial * trial.Nodes), $"{Number(trial.Size)} * i + j");
                lines.Add((output.Test?.Nodes ?? 0, Line($"{output.Name}[{place}]", "i")));
            }
        }

        foreach (IGrouping<int, string> loop in lines.GroupBy(line => line.Nodes, line => line.Line))
        {
            if (loop.Key == 0)
            {
                loop.ToList().ForEach(code.Line);
                continue;
            }

            code.Open($"for (int i = 0; i {(isSymmetric ? "<= j" : "< " + Number(loop.Key))}; i++)");
            loop.ToList().ForEach(code.Line);
            code.Close();
        }

        if (trial is not null)
        {
            code.Close();
        }
    }

    /// <summary>Writes what comes after the last point.</summary>
    public void Finish(CodeWriter code)
    {
        for (int index = 0; index < (locals?.Length ?? 0); index++)
        {
            for (int entry = 0; entry < locals![index].Length; entry++)
            {
                code.Line($"{outputs[index].Name}[{Number(entry)}] = {locals[index][entry]};");
            }
        }

        foreach (SummedOutput output in isSymmetric ? outputs : [])
        {
            code.Line($"Lanes.Mirror({output.Name}, nodes: {Number(output.Nodes)}, size: {Number(output.Rows)});");
        }
    }

    /// <summary>What multiplies one table of the test space: a coefficient, or for a matrix the sum over the trial tables.</summary>
    private string Factor(CodeWriter code, NameScope names, CircuitPrinter printer, ReferenceTerm[] terms)
    {
        if (trial is null)
        {
            return printer[terms[0].Coefficient];
        }

        string name = names.Take("column");
        IEnumerable<(string, string)> products =
            terms.Select(term => (printer[term.Coefficient], Accumulation.Broadcast(trial.Entry(term.Trial!.Table, "j"))));
        code.Line($"var {name} = {Accumulation.Sum(null, products, fuses)};");
        Operations += terms.Length * trial.Nodes;
        return name;
    }
}
