using System.CommandLine;
using System.CommandLine.Parsing;
using Metriplex.Cli.Host;
using Metriplex.Cli.Input;
using Metriplex.Compiler.Diagnostics;
using Metriplex.Processes;

namespace Metriplex.Cli.Commands;

/// <summary>Parses the arguments, runs a command, and turns whatever it throws into a message and an exit status.</summary>
internal static class Application
{
    /// <summary>Whether a fault in Metriplex is to be shown with its place.</summary>
    public static bool Traces => Environment.GetEnvironmentVariable("METRIPLEX_TRACE") == "1";

    public static int Run(string[] arguments, Terminal terminal)
    {
        try
        {
            var parsed = CreateRoot(arguments, terminal).Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
            if (parsed.Errors.Count > 0 || OptionWithoutValue(parsed) is not null || UnknownFlag(parsed) is not null)
            {
                return ReportUsage(parsed, terminal);
            }

            return terminal.Ranks.Together(() => parsed.Invoke(new InvocationConfiguration
            {
                Output = terminal.Out,
                Error = terminal.Error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            }));
        }
        catch (BadInputException exception)
        {
            terminal.Error.WriteLine(exception.Message);
            return ExitCode.BadInput;
        }
        catch (Exception exception)
        {
            terminal.Error.WriteLine($"metriplex: error: {Describe(exception)}");
            return ExitCode.Failed;
        }
    }

    private static Command CreateRoot(string[] arguments, Terminal terminal)
    {
        var root = new Command("metriplex", "Solves ∂t u = J δH + G δS from a model file and a case file.");
        if (arguments is ["run", ..])
        {
            // Describing the other commands would slow a short run.
            root.Add(RunCommand.Create(terminal));
        }
        else
        {
            root.Add(NewCommand.Create(terminal));
            root.Add(RunCommand.Create(terminal));
            root.Add(ConvergeCommand.Create(terminal));
            root.Add(CheckCommand.Create(terminal));
            root.Add(DeriveCommand.Create(terminal));
            root.Add(EmitCommand.Create(terminal));
            root.Add(new VersionOption());
        }

        root.Add(HelpExamples.CreateOption());
        return root;
    }

    // The parser takes any word for a value, so an empty $DIR in --out $DIR --resume would name a folder after the flag.
    private static (string Option, string Next)? OptionWithoutValue(ParseResult parsed)
    {
        foreach (var result in parsed.CommandResult.Children)
        {
            if (result is OptionResult option && option.Tokens.FirstOrDefault(token => LooksLikeFlag(token.Value)) is { } flag)
            {
                return (option.Option.Name, flag.Value);
            }
        }

        return null;
    }

    // A misspelt option before the file is taken for the file, so it is not always among the unmatched words.
    private static string? UnknownFlag(ParseResult parsed) => parsed.Tokens
        .TakeWhile(token => token.Type != TokenType.DoubleDash)
        .FirstOrDefault(token => token.Type == TokenType.Argument && LooksLikeFlag(token.Value))?.Value;

    private static bool LooksLikeFlag(string word) => word is ['-', '-', ..] or "-h" or "-?";

    private static int ReportUsage(ParseResult parsed, Terminal terminal)
    {
        var command = parsed.CommandResult.Command;
        string[] words = [.. command.Subcommands.Select(child => child.Name), .. command.Options.Select(option => option.Name)];
        var unknown = UnknownFlag(parsed) ?? (parsed.UnmatchedTokens is [var first, ..] ? first : null);
        var message = OptionWithoutValue(parsed) is var (option, next)
            ? $"{option} needs a value, but is followed by {Wording.Quote(next)}."
            : unknown is not null ? $"{Wording.Quote(unknown)} is not expected here. {Suggestion.For(unknown, words, "You can write")}"
            : command.Subcommands.Count > 0 ? $"Give a command: {string.Join(", ", command.Subcommands.Select(child => child.Name))}."
            : parsed.Errors[0].Message;
        terminal.Error.WriteLine($"metriplex: error: {Wording.Abridge(message)}");
        var name = command == parsed.RootCommandResult.Command ? "metriplex" : $"metriplex {command.Name}";
        terminal.Error.WriteLine($"See '{name} --help'.");
        return ExitCode.BadInput;
    }

    private static string Describe(Exception exception) => exception switch
    {
        AggregateException { InnerException: { } inner } => Describe(inner),
        OutOfMemoryException => "Out of memory. Use a coarser mesh or a lower degree.",
        OperationCanceledException => "Interrupted.",
        IOException or UnauthorizedAccessException or InvalidDataException or StepFailedException or SetupException => exception.Message,
        SharedSolverException => exception.Message,
        _ when Traces => exception.ToString(),
        _ => $"A fault in Metriplex: {exception.GetType().Name}: {exception.Message} Set METRIPLEX_TRACE=1 to see where.",
    };
}
