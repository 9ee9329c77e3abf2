using Espalier.Cli.Shell;

namespace Espalier.Cli.Cluster;

/// <summary>The options that a user passes on to sbatch, as they were typed.</summary>
internal sealed class SbatchOptions
{
    /// <summary>Those that submit sets itself or could not work with, by their long and short names.</summary>
    private static readonly (string Name, char Letter, string Reason)[] Refused =
    [
        ("--array", 'a', "--shards makes the array, and --throttle limits it"),
        ("--job-name", 'J', "a second submission finds the jobs by their name"),
        ("--output", 'o', "the logs go in --folder, and the command's -o comes after --"),
        ("--wrap", ' ', "submit writes the script"),
        ("--wait", 'W', "the merge must be submitted while the shards are queued"),
        ("--quiet", 'Q', "submit needs the ids of the jobs"),
        ("--test-only", ' ', "use --dry-run"),
    ];

    public SbatchOptions(IEnumerable<string> words)
    {
        Words = [.. words];
        for (int i = 0; i < Words.Length; i++)
        {
            // Any other word would be taken for the script.
            bool isValue = i > 0 && Words[i - 1] is ['-', ..] before && !before.Contains('=');
            if (Words[i] is not ['-', _, ..] && !isValue)
            {
                throw new UsageException($"'{Words[i]}' is no option of sbatch; the command goes after --");
            }
        }

        foreach ((string name, char letter, string reason) in Refused)
        {
            if (ValueOf(name, letter) is not null)
            {
                throw new UsageException($"{name} is not passed on to sbatch: {reason}");
            }
        }
    }

    public string[] Words { get; }

    public string? Clusters => ValueOf("--clusters", 'M') ?? ValueOf("--cluster", 'M');

    /// <summary>The option that gives a task a CPU for each thread, unless the user has asked for them.</summary>
    public string[] CpusFor(int? threads)
    {
        if (ValueOf("--cpus-per-task", 'c') is not string given)
        {
            return threads is null ? [] : [$"--cpus-per-task={threads}"];
        }

        return int.TryParse(given, out int cpus) && cpus < threads
            ? throw new UsageException($"--threads {threads} needs as many CPUs, but --cpus-per-task is {cpus}")
            : [];
    }

    /// <summary>The last value of an option, or any text for a flag; null if it is not given.</summary>
    private string? ValueOf(string name, char letter)
    {
        for (int i = Words.Length - 1; i >= 0; i--)
        {
            string word = Words[i];
            if (word == name || word == $"-{letter}")
            {
                return Words.ElementAtOrDefault(i + 1) ?? "";
            }

            if (word.StartsWith(name + "=", StringComparison.Ordinal))
            {
                return word[(name.Length + 1)..];
            }

            if (word.StartsWith($"-{letter}", StringComparison.Ordinal))
            {
                return word[2..];
            }
        }

        return null;
    }
}
