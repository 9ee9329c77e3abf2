namespace Espalier.Benchmarks;

/// <summary>How to run one solver on one instance, and where it leaves its coordinates.</summary>
internal sealed record Contestant(
    string Name, string[] Command, string Output, Func<string, IEnumerable<string>> CoordinatesOfRow)
{
    public static Contestant Espalier(string executable, string instance, double? tolerance) =>
        new(
            "Espalier",
            [
                executable,
                "solve",
                instance,
                "-o",
                instance + ".csv",
                .. tolerance is null ? [] : (string[])["--tolerance", $"{tolerance}"],
            ],
            instance + ".csv",
            row => row.StartsWith("solution", StringComparison.Ordinal) ? [] : row.Split(',')[2..5]);

    public static Contestant Sbbu(string executable, string instance, double limit) =>
        new("SBBU", [executable, "-nmr", instance, "-tmax", $"{limit}"], instance[..^4] + "_sbbu.sol", LastThreeWords);

    /// <summary>
    /// On exact data a tolerance of 1e-6 makes MD-jeep both faster and more accurate than its default does.
    /// </summary>
    public static Contestant MdJeep(
        string executable, string instance, double? tolerance, double limit, params string[] flags)
    {
        string format = Words(File.ReadLines(instance).First()).Length switch
        {
            4 => "Id1 Id2 lb ub",
            8 => "Id1 Id2 lb ub Name1 Name2 groupName1 groupName2",
            _ => "Id1 Id2 groupId1 groupId2 lb ub Name1 Name2 groupName1 groupName2",
        };
        string job = Path.ChangeExtension(instance, ".mdf");
        File.WriteAllLines(
            job,
            [
                "instance: job",
                $"with file: {instance}",
                $"with format: {format}",
                "with separator: ' '",
                "method: bp",
                $"with tolerance: {tolerance ?? 1e-6:0.############}",
                $"with maxtime: {Math.Ceiling(limit)}",
                "refinement: spg",
            ]);
        return new Contestant(
            "MD-jeep",
            [executable, "-nomonitor", .. flags, job],
            Path.ChangeExtension(instance, ".txt"),
            LastThreeWords);
    }

    /// <summary>The largest error of what was written, or null if that is not a whole solution.</summary>
    public double? ErrorOn(Instance instance)
    {
        double[] coordinates = File.Exists(Output)
            ?
            [
                .. File.ReadLines(Output)
                    .SelectMany(CoordinatesOfRow)
                    .Select(word => double.TryParse(word, out double value) ? value : double.NaN),
            ]
            : [];
        return coordinates.Length == 3 * instance.VertexCount
            ? Verifier.Check(instance, new Embedding(3, coordinates)).MaxError
            : null;
    }

    private static IEnumerable<string> LastThreeWords(string row) => Words(row).TakeLast(3);

    private static string[] Words(string row) => row.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
}
