using System.CommandLine;
using Espalier.Cli.Shell;
using Espalier.Formats;

namespace Espalier.Cli.Commands;

/// <summary>The options of every command that reads distances.</summary>
internal sealed class InstanceInput
{
    public const string FileDescription =
        "Distances: a list or matrix as text, .xlsx or .npy, or an MDfile; - for standard input.";

    private static readonly (string Name, DistanceLayout Layout)[] Layouts =
    [
        ("list", DistanceLayout.List), ("matrix", DistanceLayout.Matrix),
        ("bounds-matrix", DistanceLayout.BoundsMatrix), ("condensed", DistanceLayout.Condensed),
        ("table", DistanceLayout.Table), ("contacts", DistanceLayout.Contacts),
    ];

    private readonly Option<int?> dimension = CommonOptions.Dimension();

    private readonly Option<string?> layout = CommonOptions.Choice(
        "--layout", "The layout, where a file leaves it in doubt.", Array.ConvertAll(Layouts, one => one.Name));

    private readonly Option<bool> boundsMatrix = CommonOptions.Flag(
        "--bounds-matrix", "A square matrix has upper bounds above its diagonal, and lower ones below.");

    private readonly Option<string?> columns = CommonOptions.Text(
        "--columns", "NAMES", "The columns of a list, as in \"i j lower upper ignore\".");

    private readonly Option<string?> decimalMark =
        CommonOptions.Choice("--decimal", "The decimal mark, where a file leaves it in doubt.", "point", "comma");

    private readonly Option<bool> zeroUnknown =
        CommonOptions.Flag("--zero-unknown", "A zero off the diagonal of a matrix means unknown.");

    private readonly Option<string?> hash = CommonOptions.Choice(
        "--hash", "What a # at the start of a row is, where a file leaves it in doubt.", "comment", "name");

    private readonly Option<string?> sheet = CommonOptions.Text("--sheet", "NAME", "The sheet of a workbook.");

    private readonly Option<double?> minProbability = CommonOptions.Number(
        "--min-probability", "P", "Leave out predicted contacts that are less likely. Default: 0.5.", 0.0, 1.0);

    public InstanceInput(Command command)
    {
        Option[] options =
            [dimension, layout, boundsMatrix, columns, decimalMark, zeroUnknown, hash, sheet, minProbability];
        Array.ForEach(options, command.Options.Add);
    }

    public int Dimension(ParseResult arguments) => arguments.GetValue(dimension) ?? 3;

    public bool AssumesDimension(ParseResult arguments) => arguments.GetValue(dimension) is null;

    public DecimalMark DecimalMark(ParseResult arguments) => arguments.GetValue(decimalMark) switch
    {
        "point" => Formats.DecimalMark.Point,
        "comma" => Formats.DecimalMark.Comma,
        _ => Formats.DecimalMark.Detect,
    };

    public DistanceFileOptions Read(ParseResult arguments, Terminal terminal, CancellationToken stop = default)
    {
        var options = new DistanceFileOptions
        {
            Dimension = Dimension(arguments),
            Layout = Layout(arguments),
            Columns = arguments.GetValue(columns),
            DecimalMark = DecimalMark(arguments),
            ZeroMeansUnknown = arguments.GetValue(zeroUnknown),
            HashStartsName = arguments.GetValue(hash) is string meaning ? meaning == "name" : null,
            Sheet = arguments.GetValue(sheet),
            OnWarning = terminal.Warn,
            Cancellation = stop,
        };
        return options with { MinProbability = arguments.GetValue(minProbability) ?? options.MinProbability };
    }

    private DistanceLayout Layout(ParseResult arguments)
    {
        DistanceLayout named = Array.Find(Layouts, one => one.Name == arguments.GetValue(layout)).Layout;
        if (!arguments.GetValue(boundsMatrix))
        {
            return named;
        }

        return named is DistanceLayout.Detect or DistanceLayout.Matrix or DistanceLayout.BoundsMatrix
            ? DistanceLayout.BoundsMatrix
            : throw new UsageException("--bounds-matrix is a layout of its own; leave out --layout");
    }
}
