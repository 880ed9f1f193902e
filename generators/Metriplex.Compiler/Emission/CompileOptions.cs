namespace Metriplex.Compiler.Emission;

/// <summary>What to generate: the class's namespace, the element degrees, and one dimension or, if null, all declared.</summary>
internal sealed record CompileOptions(string Namespace, IReadOnlyList<int> Degrees, int? Dimension = null)
{
    /// <summary>Whether kernels take eight cells at once. That is right anywhere, but fast only on some processors.</summary>
    public bool IsWide { get; init; }
}
