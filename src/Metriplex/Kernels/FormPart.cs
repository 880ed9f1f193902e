using System.ComponentModel;

namespace Metriplex.Kernels;

/// <summary>
/// Some terms of a weak form, or of a list of functionals or pointwise formulas. Without inputs they do not
/// depend on the state: the action is then a known vector, and the derivatives are constant matrices.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class FormPart
{
    /// <summary>The functions that the kernels read.</summary>
    public Slot[] Inputs { internal get; init; } = [];

    /// <summary>The coefficients that they read.</summary>
    public CoefficientRead[] Coefficients { internal get; init; } = [];

    /// <summary>Whether they read the time.</summary>
    public bool ReadsTime { internal get; init; }

    /// <summary>Whether the terms are linear in their inputs, so that they are constant matrices unless time changes them.</summary>
    public bool IsLinear { internal get; init; }

    /// <summary>For a formula at nodes: whether it is written times a test function, since it has a value in each cell.</summary>
    public bool IsSampled { internal get; init; }

    /// <summary>For such a formula: the number of the space of that test function.</summary>
    public int NodeSpace { internal get; init; }

    /// <summary>For such a formula: whether each cell gives the plain values, and not those times its measure.</summary>
    public bool IsUnweighted { internal get; init; }

    /// <summary>The boundary that the terms are integrated over, by its number among the model's places.</summary>
    public int Boundary { internal get => Measure.Place; init => Measure = new Measure(MeasureKind.Facets, value); }

    /// <summary>Likewise, the region.</summary>
    public int Region { internal get => Measure.Place; init => Measure = new Measure(MeasureKind.Region, value); }

    /// <summary>Whether terms over a boundary hold a normal or a derivative, which differ between the two sides of a facet.</summary>
    public bool NeedsOneSide { internal get; init; }

    /// <summary>The row of the form that each output of the action adds to.</summary>
    public int[] Rows { internal get; init; } = [];

    /// <summary>The degree of the rule that is exact for these terms, or null if they are not polynomial.</summary>
    public int? QuadratureDegree { internal get; init; }

    /// <summary>If they are not polynomial: the degree that their rule needs, to be that of the terms which they cancel against.</summary>
    public int LeastQuadratureDegree { internal get; init; }

    /// <summary>Whether the kernels read the corners of cells.</summary>
    public bool UsesPosition { internal get; init; }

    /// <summary>Evaluates the terms.</summary>
    public CellKernel? Action { internal get; init; }

    /// <summary>The arithmetic of the action, if steps run it.</summary>
    public KernelWork? Work { internal get; init; }

    /// <summary>The exact Jacobian, one function at a time.</summary>
    public FormDerivative[] Derivatives { internal get; init; } = [];

    /// <summary>By default, all cells.</summary>
    internal Measure Measure { get; init; }

    /// <summary>The same terms over another measure.</summary>
    internal FormPart Over(Measure measure) => new()
    {
        Inputs = Inputs,
        Coefficients = Coefficients,
        ReadsTime = ReadsTime,
        Rows = Rows,
        QuadratureDegree = QuadratureDegree,
        UsesPosition = UsesPosition,
        Action = Action,
        Work = Work,
        Measure = measure,
    };

    internal int IndexOfInput(Slot slot)
    {
        int index = 0;
        while (!Inputs[index].Matches(slot))
        {
            index++;
        }

        return index;
    }
}

/// <summary>Names the samples of a coefficient that a kernel reads.</summary>
/// <param name="index">The coefficient; or past the last, the place whose indicator function is meant.</param>
/// <param name="derivative">0 for its value, or k for its derivative by the k-th reference coordinate.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class CoefficientRead(int index, int derivative)
{
    internal int Index { get; } = index;

    internal int Derivative { get; } = derivative;
}

/// <summary>The element matrices of a form's derivative by one function.</summary>
/// <param name="column">The function that varies.</param>
/// <param name="rows">The row of the form that each output belongs to.</param>
/// <param name="kernel">Computes the matrices, row by row.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class FormDerivative(Slot column, int[] rows, CellKernel kernel)
{
    /// <summary>The arithmetic of the kernel, if steps run it.</summary>
    public KernelWork? Work { internal get; init; }

    internal Slot Column { get; } = column;

    internal int[] Rows { get; } = rows;

    internal CellKernel Kernel { get; } = kernel;
}
