namespace Metriplex.Cli.Output;

/// <summary>The laws that have held through a whole run, whose scheme may change from one sitting to the next.</summary>
internal sealed class RunLaws
{
    private const string Prefix = "law.";

    private static readonly string[] Words = ["open", "constant", "never falls", "never rises", "broken"];

    private Dictionary<string, string>? earlier;

    /// <summary>Takes over the laws of the earlier sittings from a checkpoint. One that it does not name counts as open.</summary>
    public void Resume(Dictionary<string, string> notes) => earlier = notes;

    /// <summary>Each of H, S and the Casimirs with its law in words.</summary>
    public OrderedDictionary<string, string> Of(Simulation simulation)
    {
        OrderedDictionary<string, string> words = [];
        var laws = simulation.QuantityLaws;
        for (var quantity = 0; quantity < laws.Length; quantity++)
        {
            var name = simulation.Definition.QuantityNames[quantity];
            words[name] = Words[(int)SinceStart(name, laws[quantity])];
        }

        return words;
    }

    public void AddTo(Dictionary<string, string> notes, Simulation simulation)
    {
        foreach (var (name, law) in Of(simulation))
        {
            notes[Prefix + name] = law;
        }
    }

    private Law SinceStart(string name, Law now)
    {
        var before = earlier is null ? now : (Law)Math.Max(0, Array.IndexOf(Words, earlier.GetValueOrDefault(Prefix + name)));
        return before == Law.Broken || now == Law.Broken ? Law.Broken : before == now ? now : Law.Open;
    }
}
