namespace Metriplex.Integrators;

/// <summary>The size of each field, as a root mean square, relative to which adaptive steps bound its error.</summary>
/// <remarks>A field that decays is followed only down to a floor, below which it no longer matters.</remarks>
internal sealed class ErrorScales(int fields)
{
    private readonly double[] current = new double[fields];
    private readonly double[] firstTrial = new double[fields];
    private readonly double[] anticipated = new double[fields];
    private readonly bool[] startsFromZero = new bool[fields];
    private readonly bool[] isFresh = new bool[fields];

    public double Tolerance { get; set; }

    /// <summary>The largest that each field has been, or that a step tried would have made it. A checkpoint keeps these.</summary>
    public double[] Largest { get; } = new double[fields];

    /// <summary>The user's floor for each field, if there is one.</summary>
    public double?[] Absolute { get; } = new double?[fields];

    /// <summary>The size at the end of the last trial step, or else at its start.</summary>
    public double Current(int field) => current[field];

    public double Scale(int field) =>
        Math.Max(current[field], Math.Max(Floor(field), Tolerance * firstTrial[field]));

    /// <summary>The error that a step may make.</summary>
    public double Allowed(int field) => Tolerance * Scale(field);

    /// <summary>Whether a field starts this step from initial data that no step has seen.</summary>
    public bool IsFresh(int field) => isFresh[field];

    public void BeginStep(int field, double size)
    {
        isFresh[field] = Largest[field] == 0 && size > 0;
        (current[field], startsFromZero[field], firstTrial[field], anticipated[field]) = (size, size == 0, 0, 0);
        Foresee(field, size);
    }

    /// <summary>Takes the size at the end of a trial step.</summary>
    public void EndTrial(int field, double size)
    {
        // From zero the relative error need not fall with the step, so even a floor of zero gives way for one step.
        firstTrial[field] = startsFromZero[field] && firstTrial[field] == 0 ? size : firstTrial[field];
        current[field] = size;
    }

    /// <summary>Takes, for this step only, a rough guess at the size that a pulse will give a field.</summary>
    public void Anticipate(int field, double size) => anticipated[field] = Math.Max(anticipated[field], size);

    public void Foresee(int field, double size) => Largest[field] = Math.Max(Largest[field], size);

    private double Floor(int field) => Absolute[field] ?? (Tolerance * Math.Max(Largest[field], anticipated[field]));
}
