namespace Espalier.Cli.Cluster;

/// <summary>
/// The one batch script of a job. As a task of the array it runs a shard; given "merge", it joins them.
/// </summary>
internal static class JobScript
{
    /// <summary>The text of the script.</summary>
    /// <param name="work">The command line of the whole job, without any output.</param>
    /// <param name="finish">The options of the merge.</param>
    /// <param name="folder">Where the shards go.</param>
    /// <param name="count">The number of shards.</param>
    public static string Of(string[] work, string[] finish, string folder, int count)
    {
        string program = Join(OwnCommandLine());
        string threads = work.Contains("--threads") ? "" : " --threads \"${SLURM_CPUS_PER_TASK:-1}\"";
        string stem = Quote(Path.Combine(folder, "part-"));
        return $"""
            #!/bin/sh
            cd {Quote(Environment.CurrentDirectory)} || exit 2
            if [ "$1" = merge ]; then
                exec {program} {Join(["merge", folder, .. finish])}
            fi
            {program} {Join(work)}{threads} \
                --shard "$SLURM_ARRAY_TASK_ID/{count}" -o {stem}"$SLURM_ARRAY_TASK_ID".csv
            code=$?
            # A part with no solution in it has not failed. Whether it finished, merge reads from its record.
            case $code in 1 | 3) exit 0 ;; *) exit $code ;; esac

            """;
    }

    public static string Join(IEnumerable<string> words) => string.Join(' ', words.Select(Quote));

    /// <summary>One word for a POSIX shell, in which no character means anything.</summary>
    private static string Quote(string word) =>
        word.Length > 0 && word.All(c => char.IsAsciiLetterOrDigit(c) || "-_./:,=".Contains(c))
            ? word
            : $"'{word.Replace("'", @"'\''")}'";

    private static string[] OwnCommandLine() =>
        Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
            ? [Environment.ProcessPath!, Environment.GetCommandLineArgs()[0]]
            : [Environment.ProcessPath ?? "espalier"];
}
