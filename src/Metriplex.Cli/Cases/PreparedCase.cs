using System.Diagnostics;
using Metriplex.Cli.Compilation;
using Metriplex.Cli.Host;
using Metriplex.Cli.Input;

namespace Metriplex.Cli.Cases;

/// <summary>A case with its model compiled and its numbers known, from which simulations can be made.</summary>
internal sealed class PreparedCase
{
    private const int DefaultFrames = 50;
    private const int MostFrames = 10_000;

    // Coefficients and fixed values are tried at so many times before the run, so that most faults show before any step.
    private const int TrialTimes = 32;

    private readonly SimulationOptions options;

    public PreparedCase(CaseFile file, int? threads, Terminal terminal, bool tracesSolver = false)
    {
        File = file;
        Notices = new NoticeLog(terminal.Error.WriteLine);
        Mesh = new MeshSettings(file, terminal.Ranks);
        foreach (var note in Mesh.Notes)
        {
            terminal.Note(note);
        }

        var started = Stopwatch.GetTimestamp();
        CompiledModel Load() => ModelLoader.Load(file.Model.FilePath(file.Folder), file.Model.Place, Mesh.Dimension, Mesh.Degree, terminal);

        // The other ranks find in the cache what the first has compiled.
        Compiled = terminal.Ranks.Together(() => terminal.Ranks.IsRoot ? Load() : null) ?? Load();
        Model = Compiled.CreateInstance();
        CompileSeconds = Stopwatch.GetElapsedTime(started).TotalSeconds;

        Scope = Parameters.Apply(file, Model);
        Time = TimeSettings.Read(file.Time, Scope);
        Frames = file.Root.Find("output")?.Find("frames") is { } frames ? (int)Scope.Integer(frames, 0, MostFrames) : DefaultFrames;
        KeepsBudget =
            file.Root.Find("output")?.Find("budget") is { } budget && (budget.Value as bool? ?? throw budget.Expected("true or false"));
        var quadrature = file.Mesh.Find("quadrature");
        options = new SimulationOptions
        {
            Scheme = Time.Scheme,
            Order = Time.Order,
            QuadratureDegree = quadrature is null ? null : (int)Scope.Integer(quadrature, 1, SetupCheck.MostQuadratureDegree),
            MaxStep = Time.MaxStep,
            Threads = threads,
            KeepsBudget = KeepsBudget,
            Solver = SolverSettings.Read(file.Root.Find("solver"), Scope) with
            {
                OnTrace = tracesSolver ? line => Notices.WriteLine(line) : null,
            },
            OnNotice = Notices.Add,
        };
    }

    public CaseFile File { get; }

    public NoticeLog Notices { get; }

    public MeshSettings Mesh { get; }

    public CompiledModel Compiled { get; }

    public IModel Model { get; }

    public double CompileSeconds { get; }

    public FormulaScope Scope { get; }

    public TimeSettings Time { get; }

    public int Frames { get; }

    public bool KeepsBudget { get; }

    public Setting? Exact => File.Root.Find("exact") is { Table.Count: > 0 } exact ? exact : null;

    /// <summary>A simulation with its boundaries and initial data, not yet started.</summary>
    public Simulation CreateSimulation(LagrangeSpace space) => Explain(() =>
    {
        var simulation = new Simulation(Model, space, options);
        var scope = Scope.On(space.Mesh);
        var given = new ModelSettings(File, scope, simulation);
        given.SetPlaces();
        given.SetCoefficients();
        var fields = new FieldSettings(File, scope, simulation);
        fields.FixBoundaries();
        fields.SetInitialData();
        fields.SetAbsoluteScales();
        return simulation;
    });

    /// <summary>Refuses a case whose steps would not fit in memory with so many nodes.</summary>
    public void CheckMemory(Simulation simulation, int nodes) => Explain(() =>
    {
        simulation.CheckMemory(nodes);
        return simulation;
    });

    public Step Start(Simulation simulation, TimeSettings time) => Explain(() =>
    {
        var adapted = time.Tolerance is not null && simulation.StepCount > 0 && simulation.NextStepSize > 0;
        simulation.NextStepSize = adapted ? simulation.NextStepSize : time.FirstStep;
        simulation.CheckKnownFunctions(
            Enumerable.Range(0, TrialTimes + 1).Select(share => double.Lerp(simulation.Time, time.End, (double)share / TrialTimes)));
        return simulation.Start(time.Tolerance is null ? simulation.NextStepSize : simulation.NextStepSize / 2);
    });

    public ErrorMeter? CreateErrorMeter(Simulation started) =>
        Exact is null ? null : Explain(() => new ErrorMeter(Exact, Scope.On(started.LocalSpace.Mesh), started, Time.End));

    /// <summary>Does some work, and turns a fault of the set-up into one of the case.</summary>
    public T Explain<T>(Func<T> action)
    {
        try
        {
            return action();
        }
        catch (SetupException exception)
        {
            throw PlaceOf(exception.Subject, exception.Name ?? "").Error(exception.Message);
        }
    }

    public Place PlaceOf(SetupSubject subject, string name)
    {
        Setting? In(string table) => File.Root.Find(table) is { } entries ? entries.Find(name) ?? entries : null;
        var setting = subject switch
        {
            SetupSubject.Parameter => In("parameters"),
            SetupSubject.Place => In("places"),
            SetupSubject.Coefficient => In("coefficients"),
            SetupSubject.Mesh => name == "cells" ? Mesh.Size : Mesh.Source,
            SetupSubject.Boundary => File.Root.Entries("boundary")
                .Select(side => side.Name == name ? side : side.Find(name))
                .LastOrDefault(found => found is not null) ?? Mesh.Source,
            SetupSubject.InitialData => File.Initial.Find(name) ?? File.Initial,
            SetupSubject.Scheme => File.Time.Find(name) ?? File.Root.Find("solver")?.Find(name) ?? File.Time.Find("scheme"),
            _ => null,
        };
        return (setting ?? File.Model).Place;
    }
}
