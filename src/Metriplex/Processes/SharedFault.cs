using System.Reflection;
using System.Text;

namespace Metriplex.Processes;

/// <summary>An exception that has more to it than a message, and a constructor that takes back its <see cref="Parts"/>.</summary>
internal interface IFaultWithParts
{
    string[] Parts { get; }
}

/// <summary>Carries an exception from one rank to the others.</summary>
internal static class SharedFault
{
    private const char Separator = '\0';
    private const BindingFlags AnyConstructor = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    public static byte[] Pack(Exception fault) => Encoding.UTF8.GetBytes(string.Join(
        Separator, [fault.GetType().AssemblyQualifiedName!, .. (fault as IFaultWithParts)?.Parts ?? [], fault.Message]));

    /// <summary>An exception of the same type, or else of the nearest base type that can be made from a message.</summary>
    public static Exception Unpack(byte[] packed)
    {
        string[] words = Encoding.UTF8.GetString(packed).Split(Separator, 2);
        for (Type? type = Type.GetType(words[0]); type is not null && type.IsAssignableTo(typeof(Exception)); type = type.BaseType)
        {
            if (type.GetConstructor(AnyConstructor, [typeof(string[])]) is { } fromParts && type.IsAssignableTo(typeof(IFaultWithParts)))
            {
                return (Exception)fromParts.Invoke([words[1].Split(Separator)]);
            }

            ConstructorInfo? withMessage = type.GetConstructors(AnyConstructor).FirstOrDefault(constructor =>
                constructor.GetParameters() is [{ Name: "message" }] or [{ Name: "message" }, { Name: "innerException" }]);
            if (withMessage is not null)
            {
                return (Exception)withMessage.Invoke(((object?[])[words[1], null])[..withMessage.GetParameters().Length]);
            }
        }

        return new InvalidOperationException(words[1]);
    }
}
