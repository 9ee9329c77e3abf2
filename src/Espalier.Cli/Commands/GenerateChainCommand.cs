using System.CommandLine;
using Espalier.Cli.Shell;
using Espalier.Generation;

namespace Espalier.Cli.Commands;

internal sealed class GenerateChainCommand : GenerateCommand
{
    private readonly Argument<int> count;
    private readonly Option<int?> dimension;
    private readonly Option<string?> pruning;
    private readonly Option<int?> v0;
    private readonly Option<int?> span;
    private readonly Option<long?> seed;

    public GenerateChainCommand(Terminal terminal)
        : base(
            terminal,
            "chain",
            "A random chain in one of the paper's polynomial cases, or in none.",
            "espalier generate chain 1000 --pruning linear -o chain.txt")
    {
        count = Declare(CountArgument.Of("Number of vertices."));
        dimension = Declare(CommonOptions.Dimension());
        pruning = Declare(CommonOptions.Choice(
            "--pruning",
            "Pruning edges as in Prop. 4.7, 4.8 or 4.9, or none. Default: constant.",
            ["constant", "runs", "linear", "none"]));
        v0 = Declare(CommonOptions.Number(
            "--v0", "V", "The level up to which there is no pruning edge. Default: K + 1.", 2, Limits.MaxVertices));
        span = Declare(CommonOptions.Number(
            "--span", "S", "v - u of the pruning edges. Default: K + 1, and K + 3 for runs.", 2, Limits.MaxVertices));
        seed = Declare(CommonOptions.Seed());
    }

    protected override int Generate(ParseResult arguments)
    {
        var recipe = new ChainRecipe(arguments.GetValue(count))
        {
            Dimension = arguments.GetValue(dimension) ?? 3,
            Pruning = Enum.Parse<ChainPruning>(arguments.GetValue(pruning) ?? "constant", ignoreCase: true),
            V0 = arguments.GetValue(v0),
            Span = arguments.GetValue(span),
            Seed = arguments.GetValue(seed) ?? 1,
        };
        return Write(arguments, UsageException.Passing(recipe.Generate));
    }
}
