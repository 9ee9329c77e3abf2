using System.CommandLine;
using Espalier.Cli.Shell;
using Espalier.Formats.Text;
using Espalier.Generation;

namespace Espalier.Cli.Commands;

internal sealed class GenerateSensorsCommand : GenerateCommand
{
    private readonly Argument<int> count;
    private readonly Option<int?> dimension;
    private readonly Option<double?> radius;
    private readonly Option<double?> noise;
    private readonly Option<int?> anchors;
    private readonly Option<string?> start;
    private readonly Option<long?> seed;

    public GenerateSensorsCommand(Terminal terminal)
        : base(
            terminal,
            "sensors",
            "Random points in the unit cube, with the distances within a radius.",
            "espalier generate sensors 500 --dim 2 --anchors 4 --start anchors.csv -o sensors.txt")
    {
        count = Declare(CountArgument.Of("Number of points."));
        dimension = Declare(CommonOptions.Dimension());
        radius = Declare(CommonOptions.Positive(
            "--radius", "R", "How far a sensor measures. Default: to about 8(K + 1) neighbours."));
        noise = Declare(CommonOptions.Number(
            "--noise", "F", "Largest relative error; each distance becomes an interval. Default: 0.", 0, 0.99));
        anchors = Declare(CommonOptions.Number(
            "--anchors", "N", "Number of anchors to write to --start. Default: K + 1.", 1, Limits.MaxVertices));
        start = Declare(CommonOptions.Text("--start", "FILE", "Where to write the anchors, for 'solve --start'."));
        seed = Declare(CommonOptions.Seed());
    }

    protected override string? ExtraOutputOf(ParseResult arguments) => arguments.GetValue(start);

    protected override int Generate(ParseResult arguments)
    {
        string? path = arguments.GetValue(start);
        if (path is null && arguments.GetValue(anchors) is not null)
        {
            throw new UsageException("--anchors needs --start FILE to write them to");
        }

        int k = arguments.GetValue(dimension) ?? 3;
        var recipe = new SensorRecipe(arguments.GetValue(count))
        {
            Dimension = k,
            Radius = arguments.GetValue(radius),
            Noise = arguments.GetValue(noise) ?? 0,
            AnchorCount = path is null ? 0 : arguments.GetValue(anchors) ?? k + 1,
            Seed = arguments.GetValue(seed) ?? 1,
        };
        using OutputFile? file = path is null ? null : new OutputFile(path);
        GeneratedInstance network = UsageException.Passing(recipe.Generate);
        int code = Write(arguments, network, path is null ? "" : $" --start {path}");
        file?.Commit(text => WriteAnchors(network, text));
        return code;
    }

    private static void WriteAnchors(GeneratedInstance network, TextWriter text)
    {
        text.WriteLine(
            "id" + string.Concat(Enumerable.Range(1, network.Instance.Dimension).Select(axis => $",x{axis}")));
        foreach (Anchor anchor in network.Anchors)
        {
            text.WriteLine($"{network.Instance.Ids[anchor.Vertex]},{string.Join(',', anchor.Position)}");
        }
    }
}
