using Metriplex.Problems;

namespace Metriplex;

public sealed partial class Simulation
{
    private readonly List<Action<Simulation>> settings = [];

    /// <summary>The processes that share this simulation.</summary>
    internal Ranks Ranks { get; }

    /// <summary>The space of the scalar fields on this rank's part of the mesh.</summary>
    internal LagrangeSpace LocalSpace { get; }

    /// <summary>The nodes of the whole mesh.</summary>
    internal long NodeCount { get; }

    /// <summary>Keeps a place, a coefficient or a side, for a simulation on the whole mesh to be set up alike.</summary>
    internal void Remember(Action<Simulation> setting) => (Ranks.AreSeveral ? settings : null)?.Add(setting);

    /// <summary>Each rank builds the whole system by itself.</summary>
    private SemiDiscreteSystem WholeSystem()
    {
        var whole = new Simulation(Definition, parameters[..Definition.ParameterNames.Count], Space, Options with { Ranks = null });
        settings.ForEach(setting => setting(whole));
        State Current()
        {
            whole.Restore(Time, StepCount);
            foreach (Field field in Definition.Fields)
            {
                whole[field].SetLocal(this[field].Values, keepsMovingValues: true);
            }

            return whole.state;
        }

        return new SemiDiscreteSystem(whole.Problem, Current, () => Time);
    }
}
