using System.CommandLine;
using Espalier.Cli.Shell;
using Espalier.Formats;

namespace Espalier.Cli.Commands;

/// <summary>The options of every command that reads distances.</summary>
internal sealed class InstanceInput
{
    public const string FileDescription =
        "Distances: a list, a matrix or an MDfile, gzipped or not; - for standard input.";

    private readonly Option<int?> dimension = CommonOptions.Dimension();

    private readonly Option<string?> columns = CommonOptions.Text(
        "--columns", "NAMES", "The columns of a list that has no header, as in \"i j lower upper ignore\".");

    private readonly Option<string?> decimalMark =
        CommonOptions.Choice("--decimal", "The decimal mark, where a file leaves it in doubt.", "point", "comma");

    private readonly Option<bool> zeroUnknown =
        CommonOptions.Flag("--zero-unknown", "A zero off the diagonal of a matrix means unknown.");

    public InstanceInput(Command command)
    {
        foreach (Option option in (ReadOnlySpan<Option>)[dimension, columns, decimalMark, zeroUnknown])
        {
            command.Options.Add(option);
        }
    }

    public int Dimension(ParseResult arguments) => arguments.GetValue(dimension) ?? 3;

    public bool AssumesDimension(ParseResult arguments) => arguments.GetValue(dimension) is null;

    public DecimalMark DecimalMark(ParseResult arguments) => arguments.GetValue(decimalMark) switch
    {
        "point" => Formats.DecimalMark.Point,
        "comma" => Formats.DecimalMark.Comma,
        _ => Formats.DecimalMark.Detect,
    };

    public DistanceFileOptions Read(ParseResult arguments, Terminal terminal, CancellationToken stop = default) =>
        new()
        {
            Dimension = Dimension(arguments),
            Columns = arguments.GetValue(columns),
            DecimalMark = DecimalMark(arguments),
            ZeroMeansUnknown = arguments.GetValue(zeroUnknown),
            OnWarning = terminal.Warn,
            Cancellation = stop,
        };
}
