using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Metriplex.Assemblers;
using Metriplex.Formulas;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;
using Metriplex.Spaces;

namespace Metriplex.Problems;

/// <summary>The monitors and outputs of a completed state. No step reads them, so they are computed only when they are asked for.</summary>
internal sealed class DerivedValues
{
    private readonly Discretization problem;
    private readonly State state;
    private readonly double[] quantities;
    private readonly Dictionary<(Role, int), DofVector> mixed = [];
    private readonly Func<double>[] totals;
    private readonly NodalFormula[] outputs;
    private readonly DofVector[] outputValues;
    private readonly bool[] isOutputCurrent;
    private readonly ConditionalWeakTable<PointStencil, Dictionary<(int, int), KernelCall>> atPoints = [];
    private readonly double[] sum = new double[1];
    private readonly bool totalsReadMixed;
    private bool areTotalsCurrent;
    private bool areMixedCurrent;

    public DerivedValues(Discretization problem, State state)
    {
        (this.problem, this.state, quantities) = (problem, state, new double[state.Quantities.Length]);
        totals = Array.ConvertAll(problem.Kernels.Totals, Bind);
        totalsReadMixed = mixed.Count > 0;
        outputs = Array.ConvertAll(problem.Kernels.Outputs, output => AtNodes(output.AtNodes));
        outputValues = Array.ConvertAll(outputs, output => output.Space.NewVector());
        isOutputCurrent = new bool[outputs.Length];
    }

    /// <summary>All recorded quantities, in the order of their columns.</summary>
    public ReadOnlySpan<double> Quantities
    {
        get
        {
            UpdateTotals();
            return quantities;
        }
    }

    /// <summary>Takes note that the state has changed.</summary>
    public void Expire()
    {
        (areTotalsCurrent, areMixedCurrent) = (false, false);
        Array.Clear(isOutputCurrent);
    }

    public DofVector Multiplier(int index)
    {
        var slot = new Slot(Role.Multiplier, index);
        areMixedCurrent &= mixed.ContainsKey((slot.Role, index));
        DofVector values = Find(slot);
        UpdateMixed();
        return values;
    }

    /// <summary>An output's nodal values.</summary>
    public DofVector Output(int index)
    {
        if (!isOutputCurrent[index])
        {
            PrepareFor(problem.Kernels.Outputs[index].AtNodes);
            outputs[index].Evaluate(state.Time).CopyTo(outputValues[index].Span);
            outputValues[index].UpdateGhosts();
            isOutputCurrent[index] = true;
        }

        return outputValues[index];
    }

    /// <summary>An output's formula at a point, or null if its nodal values serve better.</summary>
    public double? OutputAt(int index, PointStencil point, int component)
    {
        if (problem.Kernels.Outputs[index].AtPoint is not { } part)
        {
            return null;
        }

        PrepareFor(part);
        var target = new Target(component, sum, 0, 1 / problem.Assembler.Cells.MeasureOf(point.Cell));
        KernelCall call = CollectionsMarshal.GetValueRefOrAddDefault(atPoints.GetOrCreateValue(point), (index, component), out _) ??=
            problem.Assembler.BindAtPoint(part, Array.ConvertAll(part.Inputs, Find), target, point);
        return Integrate([call]);
    }

    private void PrepareFor(FormPart part)
    {
        UpdateTotals();
        if (Array.Exists(part.Inputs, slot => slot.Role is not (Role.Field or Role.Auxiliary)))
        {
            UpdateMixed();
        }
    }

    private void UpdateTotals()
    {
        if (areTotalsCurrent)
        {
            return;
        }

        if (totalsReadMixed)
        {
            UpdateMixed();
        }

        for (int index = 0; index < totals.Length; index++)
        {
            problem.Parameters[problem.Model.ParameterNames.Count + index] = totals[index]();
        }

        state.Quantities.CopyTo(quantities, 0);
        foreach (MonitorFormula monitor in problem.Kernels.Monitors)
        {
            quantities[monitor.Quantity] = new KnownFunction(new Postfix(monitor.Formula, problem.Parameters)).ValueAt(default, state.Time);
        }

        areTotalsCurrent = true;
    }

    private void UpdateMixed()
    {
        if (!areMixedCurrent)
        {
            var probe = new StateProbe(problem, state);
            foreach (((Role role, int field), DofVector values) in mixed)
            {
                values.CopyFrom(probe.Find(new Slot(role, field), []));
                values.UpdateGhosts();
            }

            areMixedCurrent = true;
        }
    }

    private DofVector Find(Slot slot) => slot.Role is Role.Field or Role.Auxiliary ? state.Find(slot)
        : mixed.TryGetValue((slot.Role, slot.Index), out DofVector? known) ? known
        : mixed[(slot.Role, slot.Index)] = problem.Spaces.Of(slot).NewVector();

    private NodalFormula AtNodes(FormPart part) => new(problem.Assembler, part, Array.ConvertAll(part.Inputs, Find));

    private Func<double> Bind(TotalKernels total)
    {
        if (total.Reduction != Reduction.Integral)
        {
            NodalFormula formula = AtNodes(total.Parts[0]);
            double sign = total.Reduction == Reduction.Maximum ? 1 : -1;
            return () => sign * Greatest(formula.Evaluate(state.Time), formula.Space.Layout, sign);
        }

        KernelCall[] calls = Array.ConvertAll(
            total.Parts, part => problem.Assembler.BindScalars(part, Array.ConvertAll(part.Inputs, Find), [new Target(0, sum, 0, 1)]));
        return () => Integrate(calls);
    }

    private double Integrate(ReadOnlySpan<KernelCall> calls)
    {
        sum[0] = 0;
        foreach (KernelCall call in calls)
        {
            problem.Assembler.Run(call, 1, state.Time);
        }

        return sum[0];
    }

    private static double Greatest(ReadOnlySpan<double> values, DofLayout layout, double sign)
    {
        double greatest = double.NegativeInfinity;
        foreach (Range owned in layout.Owned)
        {
            foreach (double value in values[owned])
            {
                greatest = Math.Max(greatest, sign * value);
            }
        }

        return layout.Ranks.Max(greatest);
    }
}
