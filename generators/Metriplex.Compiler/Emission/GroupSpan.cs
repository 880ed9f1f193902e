using static Metriplex.Compiler.Emission.CodeWriter;

namespace Metriplex.Compiler.Emission;

/// <summary>A span that a kernel takes from its batch once, and cuts into the share of each group or of each point.</summary>
/// <param name="Name">The name of the whole.</param>
/// <param name="Source">The code that gives it.</param>
/// <param name="Slice">The name of one share, or null if the whole is indexed.</param>
/// <param name="Length">The length of a share.</param>
internal sealed record GroupSpan(string Name, string Source, string? Slice, int Length)
{
    public void WriteWhole(CodeWriter code) => code.Line($"var {Name} = {Source};");

    public void WriteSlice(CodeWriter code, string index)
    {
        if (Slice is not null)
        {
            code.Line($"var {Slice} = {Name}.Slice({Number(Length)} * {index}, {Number(Length)});");
        }
    }
}
