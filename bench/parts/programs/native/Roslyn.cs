// Runs Roslyn on the files that standard input lists. The first argument is the folder of its libraries.
// With `functions` it lists those that the parser finds; see ../parsers.py for the format. With `format`, which is what
// `dotnet format whitespace` does, or `normalize`, it prints a line of JSON for each file: its new text, or null.

using System;
using System.IO;
using System.Linq;
using System.Runtime.Loader;
using System.Text.Json;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Formatting;

AssemblyLoadContext.Default.Resolving += (context, name) =>
{
    string library = Path.Combine(args[0], name.Name + ".dll");
    return File.Exists(library) ? context.LoadFromAssemblyPath(library) : null;
};
Roslyn.Run(args[1]);

static class Roslyn
{
    public static void Run(string job)
    {
        using var workspace = new AdhocWorkspace();
        while (Console.ReadLine() is string path)
        {
            SyntaxNode root = Parse(path);
            if (job == "functions")
            {
                List(path, root);
                continue;
            }
            SyntaxNode formatted =
                root is null ? null : job == "format" ? Formatter.Format(root, workspace) : root.NormalizeWhitespace(eol: "\n");
            Console.WriteLine(JsonSerializer.Serialize(formatted?.ToFullString()));
        }
    }

    // Null if the file has a syntax error. No symbol is defined for `#if`.
    static SyntaxNode Parse(string path)
    {
        var kind = path.EndsWith(".csx") ? SourceCodeKind.Script : SourceCodeKind.Regular;
        var options = new CSharpParseOptions(LanguageVersion.Preview, kind: kind).WithFeatures([new("FileBasedProgram", "true")]);
        SyntaxTree tree = CSharpSyntaxTree.ParseText(File.ReadAllText(path), options);
        return tree.GetDiagnostics().Any(found => found.Severity == DiagnosticSeverity.Error) ? null : tree.GetRoot();
    }

    static void List(string path, SyntaxNode root)
    {
        if (root is null)
        {
            Console.WriteLine(path);
            return;
        }
        foreach (SyntaxNode node in root.DescendantNodes().Where(HasBody))
        {
            FileLinePositionSpan lines = node.GetLocation().GetLineSpan();
            Console.WriteLine($"{path}\t{lines.StartLinePosition.Line + 1}\t{lines.EndLinePosition.Line + 1}\t{node.Kind()}");
        }
    }

    static bool HasBody(SyntaxNode node) =>
        node is AnonymousFunctionExpressionSyntax
        || node is BaseMethodDeclarationSyntax or BasePropertyDeclarationSyntax or AccessorDeclarationSyntax or LocalFunctionStatementSyntax
            && node.ChildNodes().Any(child => child is BlockSyntax or ArrowExpressionClauseSyntax);
}
