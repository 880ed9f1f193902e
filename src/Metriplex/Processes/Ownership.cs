namespace Metriplex.Processes;

/// <summary>What a degree of freedom is to one rank.</summary>
internal enum Tenure : byte
{
    /// <summary>A ghost that lacks some of its cells here. Its equation is incomplete, and no owned one reads it.</summary>
    Rim,

    /// <summary>A ghost that has all of its cells here, so that this rank knows of it all that its owner does.</summary>
    Near,

    Owned,
}

/// <summary>How the ranks share the degrees of freedom of a space.</summary>
/// <param name="Tenures">One for each that this rank holds.</param>
/// <param name="Halo">Keeps the ghosts up to date.</param>
internal sealed record Ownership(Tenure[] Tenures, Halo Halo)
{
    /// <summary>
    /// Whether it is one number for the whole mesh. Each rank then holds the share of its equation that its own cells give.
    /// </summary>
    public bool IsGlobal { get; init; }
}
