namespace Metriplex.Cli.Host;

/// <summary>The ways in which a disk refuses a write.</summary>
internal static class WriteFailure
{
    public static bool Is(Exception exception) => exception is IOException or UnauthorizedAccessException || IsPastSizeLimit(exception);

    public static string Describe(Exception exception) =>
        IsPastSizeLimit(exception) ? "A file has reached the largest size that the system allows." : exception.Message.TrimEnd('.') + ".";

    /// <summary>Does some work, whose failure to write is then of a type that other ranks know for one.</summary>
    public static T AsIOException<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception exception) when (IsPastSizeLimit(exception))
        {
            throw new IOException(Describe(exception), exception);
        }
    }

    // .NET reports a file that outgrows a quota or its file system as a bad argument.
    private static bool IsPastSizeLimit(Exception exception) =>
        exception is ArgumentOutOfRangeException { ParamName: "value", Source: "System.Private.CoreLib" };
}
