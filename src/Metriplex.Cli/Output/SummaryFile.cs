using System.Text.Encodings.Web;
using System.Text.Json;
using Metriplex.IO;

namespace Metriplex.Cli.Output;

/// <summary>summary.json.</summary>
internal static class SummaryFile
{
    public const string Running = "running";
    public const string Completed = "completed";
    public const string Interrupted = "interrupted";
    public const string Failed = "failed";

    private const int FormatVersion = 1;

    public static void Write(string path, string status, string? message, Simulation simulation, RunTotals totals) => AtomicFile.Write(path, file =>
    {
        var options = new JsonWriterOptions { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var json = new Utf8JsonWriter(file, options))
        {
            json.WriteStartObject();
            json.WriteNumber("format_version", FormatVersion);
            json.WriteString("status", status);
            if (message is not null)
            {
                json.WriteString("message", message);
            }

            json.WriteString("model", simulation.Definition.Name);
            json.WriteNumber("time", simulation.Time);
            json.WriteNumber("nodes", simulation.NodeCount);
            json.WriteNumber("steps", simulation.StepCount);
            json.WriteNumber("iterations", totals.Iterations);
            json.WriteStartArray("linear_solvers");
            foreach (var name in totals.LinearSolvers(simulation))
            {
                json.WriteStringValue(name);
            }

            json.WriteEndArray();
            json.WriteStartObject("laws");
            foreach (var (name, law) in totals.Laws.Of(simulation))
            {
                json.WriteString(name, law);
            }

            json.WriteEndObject();
            json.WriteNumber("compile_seconds", Math.Round(totals.CompileSeconds, 6));
            json.WriteNumber("setup_seconds", Math.Round(totals.SetupSeconds, 6));
            json.WriteNumber("stepping_seconds", Math.Round(totals.SteppingSeconds, 6));
            json.WriteEndObject();
        }

        file.WriteByte((byte)'\n');
    });
}
