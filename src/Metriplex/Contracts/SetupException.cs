using Metriplex.Processes;

namespace Metriplex;

/// <summary>The model, its parameters, the mesh, the boundaries and the initial data do not make a problem that can be solved.</summary>
public sealed class SetupException : InvalidOperationException, IFaultWithParts
{
    internal SetupException(SetupSubject subject, string? name, string message)
        : base(message)
    {
        Subject = subject;
        Name = name;
    }

    internal SetupException(string[] parts)
        : this(Enum.Parse<SetupSubject>(parts[0]), parts[1].Length > 0 ? parts[1] : null, string.Concat(parts[2..]))
    {
    }

    string[] IFaultWithParts.Parts => [Subject.ToString(), Name ?? ""];

    internal SetupSubject Subject { get; }

    /// <summary>The parameter, coefficient, field, place or boundary at fault, if there is one.</summary>
    internal string? Name { get; }
}

/// <summary>The part of a problem's statement that is at fault.</summary>
internal enum SetupSubject
{
    Model,
    Parameter,
    Mesh,
    Boundary,
    Place,
    Coefficient,
    InitialData,
    Scheme,
}
