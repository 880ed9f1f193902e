namespace Metriplex.Meshes;

/// <summary>A cell, or its vertex, edge or facet. Bit i of <paramref name="Vertices"/> says whether it has vertex i.</summary>
internal readonly record struct CellPart(int Cell, int Vertices)
{
    /// <summary>The vertex that a facet lacks.</summary>
    public int OppositeVertex => int.TrailingZeroCount(~Vertices);

    /// <summary>The barycentric coordinates of its middle.</summary>
    public double[] Middle(int dimension)
    {
        int vertices = Vertices;
        return [.. Enumerable.Range(0, dimension + 1).Select(corner => (double)((vertices >> corner) & 1) / int.PopCount(vertices))];
    }

    public static CellPart Whole(int dimension, int cell) => new(cell, (2 << dimension) - 1);

    public static CellPart Facet(int dimension, int cell, int oppositeVertex) => new(cell, ((2 << dimension) - 1) ^ (1 << oppositeVertex));
}

/// <summary>The named parts of a mesh on which values can be fixed.</summary>
internal sealed class Boundaries
{
    public const string All = "all";

    private readonly Dictionary<string, CellPart[]> groups = [];
    private readonly Dictionary<string, string> refusals = [];
    private readonly List<string> names = [All];

    /// <param name="outerFacets">The facets that belong to just one cell after periodic merging.</param>
    public Boundaries(CellPart[] outerFacets) => groups[All] = outerFacets;

    public IReadOnlyList<string> Names => names.AsReadOnly();

    /// <summary>A sentence on why the mesh may lack a name that a user expects.</summary>
    public string? Hint { get; set; }

    /// <summary>Why each of some names is no boundary.</summary>
    public IReadOnlyDictionary<string, string> Refusals => refusals;

    public CellPart[] this[string name]
    {
        get
        {
            if (groups.TryGetValue(name, out CellPart[]? parts))
            {
                return parts;
            }

            string problem = refusals.TryGetValue(name, out string? reason)
                ? $"'{name}' is not a boundary: {reason}."
                : $"The mesh has no boundary '{name}'. {Hint}".TrimEnd();
            throw new ArgumentException($"{problem} Its boundaries are: {string.Join(", ", names)}.");
        }
    }

    /// <summary>The same names, for other parts.</summary>
    public Boundaries Map(Func<CellPart[], CellPart[]> change)
    {
        var mapped = new Boundaries(change(groups[All])) { Hint = Hint };
        names[..^1].ForEach(name => mapped.Add(name, change(groups[name])));
        refusals.ToList().ForEach(refusal => mapped.Refuse(refusal.Key, refusal.Value));
        return mapped;
    }

    /// <summary>Adds parts under a name, while the mesh is being built.</summary>
    public void Add(string name, CellPart[] parts)
    {
        if (groups.TryGetValue(name, out CellPart[]? earlier))
        {
            groups[name] = [.. earlier, .. parts];
            return;
        }

        groups[name] = parts;
        names.Insert(names.Count - 1, name);
    }

    /// <summary>Records why a name that a user might try is no boundary.</summary>
    public void Refuse(string name, string reason) => refusals[name] = reason;
}
