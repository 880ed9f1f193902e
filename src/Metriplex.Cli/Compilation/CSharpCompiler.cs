using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Metriplex.Cli.Compilation;

/// <summary>Turns generated C# into an assembly. Only this class names Roslyn, so a cached run never loads it.</summary>
internal static class CSharpCompiler
{
    private static readonly string[] Framework =
    [
        "System.Private.CoreLib", "System.Runtime", "System.Numerics.Vectors", "System.Collections", "System.Memory",
        "System.Runtime.Intrinsics",
    ];

    public static byte[] Compile(string source)
    {
        var frameworkFolder = Path.GetDirectoryName(typeof(object).Assembly.Location)!;
        var references = Framework.Select(name => Path.Combine(frameworkFolder, $"{name}.dll")).Append(typeof(IModel).Assembly.Location);

        // The analysis of null only gives warnings, which nobody would see.
        var syntax = new CSharpParseOptions(documentationMode: DocumentationMode.None)
            .WithFeatures([new("run-nullable-analysis", "never")]);
        var compilation = CSharpCompilation.Create(
            "Metriplex.CompiledModel",
            [CSharpSyntaxTree.ParseText(source, syntax)],
            references.Select(path => MetadataReference.CreateFromFile(path)),
            new CSharpCompilationOptions(
                OutputKind.DynamicallyLinkedLibrary, optimizationLevel: OptimizationLevel.Release, allowUnsafe: true, warningLevel: 0, concurrentBuild: false));
        using var image = new MemoryStream();
        var result = compilation.Emit(image);
        return result.Success
            ? image.ToArray()
            : throw new InvalidOperationException(
                $"The generated C# does not compile: {result.Diagnostics.First(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error)}.");
    }
}
