using System.Diagnostics;
using Metriplex.Cli.Cases;
using Metriplex.Cli.Output;

namespace Metriplex.Cli.Running;

/// <summary>Writes a run's rows, frames and checkpoints, and keeps the time that this takes out of the stepping time.</summary>
/// <remarks>A checkpoint is written after all that it vouches for, so whatever a kill leaves beyond it can be dropped.</remarks>
internal sealed class Recorder : IDisposable
{
    private static readonly long CheckpointPeriod = 60 * Stopwatch.Frequency;

    // Waiting for the disk at each frame would slow a run that is quicker to repeat than to resume.
    private static readonly TimeSpan FrameCommitPeriod = TimeSpan.FromSeconds(1);

    private static readonly TimeSpan HeldFileRetryPeriod = TimeSpan.FromSeconds(10);

    private readonly OutputFolder folder;
    private readonly Simulation simulation;
    private readonly RunTotals totals;
    private readonly Dictionary<string, string> notes;

    // Only rank 0 has the files.
    private readonly SeriesWriter? series;
    private readonly (IRowSource Rows, SeriesWriter? File)[] tables;
    private VtkWriter? frames;
    private long steppingSince;
    private long savedAt;
    private long savedStep;
    private long framesCommittedAt;

    public Recorder(
        OutputFolder folder, PreparedCase prepared, Simulation simulation, SeriesLayout layout, IRowSource[] sources, RunTotals totals)
    {
        (this.folder, this.simulation, this.totals) = (folder, simulation, totals);
        notes = Resumption.Describe(prepared);
        savedStep = totals.SeriesBytes > 0 ? simulation.StepCount : -1;
        frames = totals.SeriesBytes > 0 ? VtkWriter.Resume(folder.Solution, simulation.LocalSpace, simulation.Time) : null;
        SeriesWriter? Open(string path, string[] columns, long length) => simulation.Ranks.IsRoot ? new(path, columns, length) : null;
        series = Open(folder.Series, layout.Columns, totals.SeriesBytes);
        tables = Array.ConvertAll(
            sources,
            rows => (rows, Open(folder.Table(rows.Name), rows.Columns, totals.TableBytes.GetValueOrDefault(rows.Name))));
        StartStepping();
        savedAt = framesCommittedAt = steppingSince;
    }

    /// <summary>The writes that wait for another program to close a file.</summary>
    public Backlog Backlog { get; } = new(HeldFileRetryPeriod);

    public void StartStepping() => steppingSince = Stopwatch.GetTimestamp();

    public void Record(double[] row, bool isFrame)
    {
        var now = Stopwatch.GetTimestamp();
        totals.SteppingSeconds += (double)(now - steppingSince) / Stopwatch.Frequency;
        series?.Write(row);
        foreach (var (rows, file) in tables)
        {
            var measured = rows.Measure(simulation.Time);
            file?.Write(measured);
        }

        if (isFrame)
        {
            frames ??= new VtkWriter(folder.Solution, simulation.LocalSpace);
            frames.WriteUnlisted(simulation);
            Backlog.Write(folder.Solution, frames.UpdateList);
        }

        if (simulation.Ranks.Any(isFrame || now - savedAt > CheckpointPeriod))
        {
            Save();
            Garbage.Return();
        }

        Backlog.CatchUp();
        StartStepping();
    }

    /// <summary>Counts the time of a step that left no row.</summary>
    public void StopStepping() => totals.SteppingSeconds += Stopwatch.GetElapsedTime(steppingSince).TotalSeconds;

    public void Save()
    {
        if (savedStep != simulation.StepCount)
        {
            // Ranks write it together, so one of them cannot put it off.
            if (simulation.Ranks.AreSeveral)
            {
                WriteCheckpoint();
            }
            else
            {
                Backlog.Write(folder.Checkpoint, WriteCheckpoint);
            }

            (savedStep, savedAt) = (simulation.StepCount, Stopwatch.GetTimestamp());
        }
    }

    public void Dispose()
    {
        series?.Dispose();
        Array.ForEach(tables, table => table.File?.Dispose());
    }

    private void WriteCheckpoint()
    {
        if (Stopwatch.GetElapsedTime(framesCommittedAt) > FrameCommitPeriod)
        {
            frames?.Commit();
            framesCommittedAt = Stopwatch.GetTimestamp();
        }

        totals.SeriesBytes = series?.Commit() ?? 0;
        Array.ForEach(tables, table => totals.TableBytes[table.Rows.Name] = table.File?.Commit() ?? 0);
        totals.AddTo(notes, simulation);
        totals.Laws.AddTo(notes, simulation);
        Checkpoint.Save(simulation, folder.Checkpoint, notes);
    }
}
