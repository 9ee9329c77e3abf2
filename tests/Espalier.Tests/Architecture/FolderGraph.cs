using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Espalier.Tests.Architecture;

/// <summary>
/// Which source folders of a project use which, as the compiler binds the names. Namespaces do not tell folders, and
/// a compiled assembly has lost its constants.
/// </summary>
internal sealed class FolderGraph
{
    /// <summary>Stands for the files of a folder itself, as opposed to those of its sub-folders.</summary>
    public const string Root = ".";

    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Threading;
        global using System.Threading.Tasks;
        """;

    private readonly HashSet<string> topFolders = [];
    private readonly List<Use> uses = [];

    /// <summary>Binds the files of one assembly, given by their paths from its root, with forward slashes.</summary>
    public FolderGraph(string assembly, IEnumerable<(string Path, string Text)> files)
    {
        SyntaxTree[] trees = [.. files.Select(file => CSharpSyntaxTree.ParseText(file.Text, path: file.Path))];
        var compilation = CSharpCompilation.Create(
            assembly,
            [.. trees, CSharpSyntaxTree.ParseText(ImplicitUsings)],
            ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
                .Where(path => Path.GetFileNameWithoutExtension(path) != assembly)
                .Select(path => MetadataReference.CreateFromFile(path)),
            new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true));
        foreach (SyntaxTree tree in trees)
        {
            topFolders.Add(FoldersOf(tree.FilePath)[0]);
            AddUses(compilation.GetSemanticModel(tree));
        }
    }

    /// <summary>For each top folder that has any, the types of other assemblies whose internals it uses.</summary>
    public Dictionary<string, HashSet<string>> ForeignInternals { get; } = [];

    /// <summary>
    /// Each use that goes against the order of the top folders, or lies on a cycle within one of them, in words.
    /// </summary>
    public IEnumerable<string> Breaches(string[] order)
    {
        IEnumerable<Use> wrong = uses.Where(use => use.Parent.Length == 0
            ? Array.IndexOf(order, use.To) > Array.IndexOf(order, use.From)
            : Reaches(use.Parent, use.To, use.From, []));
        return topFolders.Except(order).Select(folder => $"{folder} has no place in the order")
            .Concat(wrong.Select(use => use.Description))
            .Distinct();
    }

    private static string[] FoldersOf(string path) => [.. path.Split('/')[..^1], Root];

    private void AddUses(SemanticModel model)
    {
        foreach (SyntaxNode node in model.SyntaxTree.GetRoot().DescendantNodes())
        {
            if (node is not (SimpleNameSyntax or ImplicitObjectCreationExpressionSyntax))
            {
                continue;
            }

            SymbolInfo info = model.GetSymbolInfo(node);
            ISymbol[] symbols = info.Symbol is null ? [.. info.CandidateSymbols] : [info.Symbol];
            foreach (ISymbol symbol in symbols.Where(IsDeclaredInOnePlace))
            {
                if (symbol.Locations is [{ IsInMetadata: true }, ..] && IsInternal(symbol))
                {
                    string folder = FoldersOf(model.SyntaxTree.FilePath)[0];
                    ForeignInternals.TryAdd(folder, []);
                    ForeignInternals[folder].Add((symbol.ContainingType ?? symbol).Name);
                }

                foreach (Location place in symbol.Locations.Where(place => place.IsInSource))
                {
                    Add(model.SyntaxTree.FilePath, place.SourceTree!.FilePath, symbol.Name);
                }
            }
        }
    }

    private static bool IsInternal(ISymbol? symbol) => symbol is not null
        && (symbol.DeclaredAccessibility == Accessibility.Internal || IsInternal(symbol.ContainingType));

    /// <summary>A namespace spans folders, and so does the type of a tuple that several of them spell alike.</summary>
    private static bool IsDeclaredInOnePlace(ISymbol symbol) =>
        symbol is not (INamespaceSymbol or ITypeSymbol { IsTupleType: true } or { ContainingType.IsTupleType: true });

    private void Add(string user, string used, string name)
    {
        string[] from = FoldersOf(user), to = FoldersOf(used);
        int shared = from.AsSpan().CommonPrefixLength(to);
        if (shared < from.Length)
        {
            string parent = string.Join('/', from[..shared]);
            uses.Add(new Use(parent, from[shared], to[shared], $"{user} uses {name} of {used}"));
        }
    }

    private bool Reaches(string parent, string from, string goal, HashSet<string> seen) =>
        from == goal
        || (seen.Add(from)
            && uses.Exists(use => use.Parent == parent && use.From == from && Reaches(parent, use.To, goal, seen)));

    /// <summary>A use between two parts of the innermost folder that holds both files.</summary>
    private sealed record Use(string Parent, string From, string To, string Description);
}
