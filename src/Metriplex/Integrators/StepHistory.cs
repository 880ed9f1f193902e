using Metriplex.Problems;

namespace Metriplex.Integrators;

/// <summary>The sizes of a field's differences in time at one step, for a scheme of order p with s stages.</summary>
/// <param name="Low">That of order s + 1.</param>
/// <param name="High">That of order p + 1.</param>
/// <param name="Detour">How far the step's path is from the polynomial through the states. It shows what the ends of steps hide.</param>
internal readonly record struct Differences(double Low, double High, double Detour);

/// <summary>A field's error in one step, as it was measured, with its differences at that step.</summary>
internal readonly record struct Calibration(double Error, Differences Differences);

/// <summary>What adaptive steps remember of those before them. Checkpoints keep it, so a resumed run takes the same steps.</summary>
/// <param name="fields">The number of fields.</param>
/// <param name="capacity">The most states to keep.</param>
/// <param name="newState">Makes room for one.</param>
internal sealed class StepHistory(int fields, int capacity, Func<State> newState)
{
    private readonly State?[] states = new State[capacity];

    /// <summary>The states that earlier steps started from, the latest first.</summary>
    public ReadOnlySpan<State> Earlier => states.AsSpan(0, Count)!;

    public int Count { get; private set; }

    /// <summary>The last measurement of each field's error.</summary>
    public Calibration[] Calibrations { get; } = new Calibration[fields];

    /// <summary>The number of states that its differences were taken over.</summary>
    public int CalibratedStates { get; set; }

    /// <summary>The length of the step that it was made in.</summary>
    public double CalibratedLength { get; set; }

    /// <summary>The steps since then.</summary>
    public int Age { get; set; }

    public void Clear() => Count = 0;

    /// <summary>Makes room for a new latest state, in place of the oldest, and returns it to be written.</summary>
    public State Push()
    {
        Count = Math.Min(Count + 1, capacity);
        State room = states[Count - 1] ?? newState();
        Array.Copy(states, 0, states, 1, Count - 1);
        return states[0] = room;
    }
}
