using Metriplex.Processes;

namespace Metriplex.Cli.Host;

/// <summary>The ways in which a disk refuses a write.</summary>
internal static class WriteFailure
{
    public static bool Is(Exception exception) =>
        exception is IOException or UnauthorizedAccessException || FileSizeLimit.Caused(exception);

    public static string Describe(Exception exception) =>
        FileSizeLimit.Caused(exception) ? FileSizeLimit.Message : exception.Message.TrimEnd('.') + ".";
}
