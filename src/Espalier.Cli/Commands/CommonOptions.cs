using System.CommandLine;
using System.Globalization;
using System.Numerics;

namespace Espalier.Cli.Commands;

/// <summary>Options that several commands have, so that they are named and checked alike.</summary>
internal static class CommonOptions
{
    public static Option<bool> Flag(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.Zero };

    public static Option<string?> Text(string name, string valueName, string description) =>
        new(name) { Description = description, HelpName = valueName };

    public static Option<string?> Choice(string name, string description, params string[] choices) =>
        new Option<string?>(name) { Description = description }.AcceptOnlyFromAmong(choices);

    /// <summary>A number between two bounds, both included. It is null when the option is not given.</summary>
    public static Option<T?> Number<T>(string name, string valueName, string description, T min, T max)
        where T : struct, INumber<T> =>
        new(name)
        {
            Description = description,
            HelpName = valueName,
            CustomParser = result =>
            {
                string text = result.Tokens[0].Value;
                if (T.TryParse(text, NumberStyles.Float, null, out T value) && value >= min && value <= max)
                {
                    return value;
                }

                result.AddError($"{name} takes a number from {min} to {max}, not '{text}'.");
                return null;
            },
        };

    public static Option<double?> Positive(string name, string valueName, string description) =>
        Number(name, valueName, description, 1e-300, 1e300);

    public static Option<string?> Output(string description) =>
        new("--output", "-o") { Description = description, HelpName = "FILE" };

    public static Option<string?> Report() =>
        Text("--report", "FILE", "Also write one self-contained .html page to look at.");

    public static Option<bool> Json() => Flag("--json", "Print the summary as one JSON object on standard output.");

    public static Option<int?> Dimension() =>
        Number("--dim", "K", "Number of coordinates of a vertex. Default: 3.", 1, Limits.MaxDimension);

    public static Option<double?> Tolerance() =>
        Positive("--tolerance", "T", "Largest violation allowed on any one distance. Default: scaled to the data.");

    public static Option<long?> Seed() =>
        Number("--seed", "N", "Seed of the random choices. Default: 1.", long.MinValue, long.MaxValue);

    public static Option<int?> Threads() =>
        Number(
            "--threads", "N", "Number of threads; the result is the same. Default: all cores.", 1, Limits.MaxThreads);

    public static Option<double?> TimeLimit() =>
        Number("--time-limit", "S", "Stop after this many seconds, and keep what was found.", 0, 1e9);

    public static Option<Shard> Shard() => new("--shard")
    {
        Description = "Do part I of N of the work, from 0. 'espalier merge' joins the parts.",
        HelpName = "I/N",
        CustomParser = result =>
        {
            if (result.Tokens[0].Value.Split('/') is [string first, string second]
                && int.TryParse(first, out int index)
                && int.TryParse(second, out int count)
                && index >= 0
                && index < count)
            {
                return new Shard(index, count);
            }

            result.AddError($"--shard takes I/N with 0 <= I < N, not '{result.Tokens[0].Value}'.");
            return default;
        },
    };
}
