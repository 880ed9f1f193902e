using System.Text;

namespace Metriplex.Cli.Host;

/// <summary>Where a command writes: results to <paramref name="Out"/>, errors and notices to <paramref name="Error"/>.</summary>
/// <param name="Out">Standard output.</param>
/// <param name="Error">Standard error.</param>
/// <param name="IsInteractive">Whether a person watches standard error, so that it may be redrawn.</param>
internal sealed record Terminal(TextWriter Out, TextWriter Error, bool IsInteractive = false)
{
    /// <summary>The processes that run the command together.</summary>
    public Ranks Ranks { get; init; } = Ranks.Alone;

    public static Terminal OpenConsole()
    {
        // Names may be Greek, and output must not depend on the locale.
        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        return new Terminal(Console.Out, Console.Error, !Console.IsErrorRedirected);
    }

    public void Note(string message) => Error.WriteLine($"note: {message}");
}
