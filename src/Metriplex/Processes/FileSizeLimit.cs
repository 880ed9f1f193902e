namespace Metriplex.Processes;

/// <summary>.NET reports a file that outgrows a quota or its file system as a bad argument.</summary>
internal static class FileSizeLimit
{
    public const string Message = "A file has reached the largest size that the system allows.";

    public static bool Caused(Exception exception) =>
        exception is ArgumentOutOfRangeException { ParamName: "value", Source: "System.Private.CoreLib" };
}
