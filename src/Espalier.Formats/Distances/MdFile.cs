using Espalier.Formats.Text;

namespace Espalier.Formats.Distances;

/// <summary>
/// A job in MD-jeep's MDfile: lines of <c>field: name</c>, each followed by <c>with attribute: value</c>.
/// </summary>
internal sealed class MdFile
{
    /// <summary>The tuning of MD-jeep's own optimizer, which ours does not need.</summary>
    private const string Tuning = "maxit eta gamma epsobj epsg epsalpha mumin mumax";

    private readonly string path;
    private string field = "";

    private MdFile(string path) => this.path = path;

    public string InstancePath { get; private set; } = "";

    public string? Format { get; private set; }

    public char Separator { get; private set; } = ' ';

    /// <summary>Whether the method is <c>spg</c>, which refines <see cref="StartPoint"/>, and not <c>bp</c>.</summary>
    public bool Refines { get; private set; }

    public string? StartPoint { get; private set; }

    public double? Tolerance { get; private set; }

    public double? Resolution { get; private set; }

    public double? MaxTime { get; private set; }

    public static bool Accepts(string path) => TextSource.ExtensionOf(path) == ".mdf";

    public static MdFile Read(string path)
    {
        using var source = TextSource.Open(path);
        return Read(source);
    }

    public static MdFile Read(TextSource source)
    {
        var job = new MdFile(source.Name);
        while (source.ReadLine() is string line)
        {
            job.ReadLine(line.Trim(), source);
        }

        if (job.InstancePath.Length == 0)
        {
            throw source.Error(0, "there is no 'with file:' line under 'instance:'");
        }

        return job is { Refines: true, StartPoint: null }
            ? throw source.Error(0, "method spg needs a 'with startpoint:' line")
            : job;
    }

    public Instance ReadInstance(DistanceFileOptions options) =>
        DistanceFile.ReadAs(path, InstancePath, options with
        {
            Columns = options.Columns ?? Format,
            Separator = Format is null && Separator == ' ' ? null : Separator,
        });

    private static double Positive(string value, TextSource source) =>
        Numbers.TryParse(value, out double number) && number is > 0 and < 1e9
            ? number
            : throw source.Error($"'{value}' is not a positive number");

    private void ReadLine(string line, TextSource source)
    {
        if (line is "" or ['#', ..])
        {
            return;
        }

        string[] halves = line.Split(':', 2, StringSplitOptions.TrimEntries);
        string[] key = halves[0].ToLowerInvariant().Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        string value =
            halves.Length < 2 ? ""
            : halves[1] is ['\'', _, '\'', ..] ? halves[1][..3]
            : halves[1].Split(" #")[0].Split("\t#")[0].Trim();
        switch (key)
        {
            case ["with", string attribute] when value.Length > 0:
                Set(attribute, value, source);
                break;
            case ["instance" or "refinement"] when halves.Length == 2:
                field = key[0];
                break;
            case ["method"] when value.ToLowerInvariant() is "bp" or "spg":
                field = key[0];
                Refines = value.Equals("spg", StringComparison.OrdinalIgnoreCase);
                break;
            default:
                throw source.Error(
                    "expected 'instance: NAME', 'method: bp', 'method: spg', "
                        + "'refinement: spg' or 'with ATTRIBUTE: VALUE'");
        }
    }

    private void Set(string attribute, string value, TextSource source)
    {
        switch (field, attribute)
        {
            case ("instance", "file"):
                InstancePath = Find(value);
                break;
            case ("instance", "format"):
                Format = value;
                break;
            case ("instance", "separator"):
                Separator = value is ['\'', < '\x7F' and char given, '\'']
                    ? given
                    : throw source.Error("a separator is one character in single quotes");
                break;
            case ("method", "tolerance"):
                Tolerance = Positive(value, source);
                break;
            case ("method", "resolution"):
                Resolution = Positive(value, source);
                break;
            case ("method", "maxtime"):
                MaxTime = Positive(value, source);
                break;
            case ("method", "startpoint"):
                StartPoint = Find(value);
                break;
            case ("method" or "refinement", _) when Tuning.Split(' ').Contains(attribute):
                break;
            default:
                throw source.Error(
                    field.Length == 0 ? "'with' must follow a field" : $"'{field}' has no attribute '{attribute}'");
        }
    }

    /// <summary>From the working directory, as MD-jeep has it; failing that, from beside the MDfile.</summary>
    private string Find(string name)
    {
        string beside = Path.Combine(Path.GetDirectoryName(path) ?? "", name);
        return !File.Exists(name) && File.Exists(beside) ? beside : name;
    }
}
