using System.Runtime.InteropServices;
using Metriplex.Integrators;
using Metriplex.Problems;

namespace Metriplex.IO;

/// <summary>The history of adaptive steps as notes of a checkpoint, which a release that does not know them passes over.</summary>
/// <remarks>Each note is a list of float64 in Base64. Its key names the scheme, since a history serves no other.</remarks>
internal static class HistoryNotes
{
    public static IEnumerable<KeyValuePair<string, string>> Of(StepHistory history, SimulationOptions options)
    {
        var notes = new Dictionary<string, string>();
        void Write(string name, ReadOnlySpan<double> values) =>
            notes[Key(options, name)] = Convert.ToBase64String(MemoryMarshal.AsBytes(values));
        if (history.Count > 0)
        {
            Write("times", [.. history.Earlier.ToArray().Select(state => state.Time)]);
            Write("measured", [history.CalibratedStates, history.Age, history.CalibratedLength]);
            Write("errors", MemoryMarshal.Cast<Calibration, double>(history.Calibrations));
        }

        for (int age = 0; age < history.Count; age++)
        {
            for (int block = 0; block < history.Earlier[age].Blocks.Length; block++)
            {
                Write(Values(age, block), history.Earlier[age].Blocks[block].Span);
            }
        }

        return notes;
    }

    /// <summary>Leaves the history empty unless the notes hold a whole one.</summary>
    public static void Read(Dictionary<string, string> notes, StepHistory history, SimulationOptions options)
    {
        int Count(string name, Span<double> values) =>
            Convert.TryFromBase64String(notes.GetValueOrDefault(Key(options, name), ""), MemoryMarshal.AsBytes(values), out int bytes)
                ? bytes / sizeof(double)
                : 0;
        bool Fills(string name, Span<double> values) => Count(name, values) == values.Length;

        double[] times = new double[options.Order], measured = new double[3];
        bool isWhole = Fills("measured", measured)
            && Fills("errors", MemoryMarshal.Cast<Calibration, double>(history.Calibrations.AsSpan()));
        history.Clear();
        (history.CalibratedStates, history.Age, history.CalibratedLength) = ((int)measured[0], (int)measured[1], measured[2]);
        for (int age = Count("times", times) - 1; age >= 0 && isWhole; age--)
        {
            State state = history.Push();
            state.Time = times[age];
            isWhole = state.Blocks.Index().All(block => Fills(Values(age, block.Index), block.Item.Span));
        }

        if (!isWhole)
        {
            history.Clear();
        }
    }

    private static string Key(SimulationOptions options, string name) =>
        FormattableString.Invariant($"history.{options.Scheme}.{options.Order}.{name}");

    private static string Values(int age, int block) => FormattableString.Invariant($"values.{age}.{block}");
}
