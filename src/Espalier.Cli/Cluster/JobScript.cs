namespace Espalier.Cli.Cluster;

/// <summary>
/// The one batch script of a job. As a task of an array it runs a shard, counted from any offset that it is
/// given. Given "merge", it joins them.
/// </summary>
internal static class JobScript
{
    /// <summary>The text of the script.</summary>
    /// <param name="work">The command line of the whole job, without any output.</param>
    /// <param name="finish">The options of the merge.</param>
    /// <param name="folder">Where the shards go.</param>
    /// <param name="count">The number of shards.</param>
    /// <param name="endsAtFirst">Whether a shard that finds a solution cancels the others.</param>
    public static string Of(string[] work, string[] finish, JobFolder folder, int count, bool endsAtFirst)
    {
        string program = Join(OwnCommandLine());
        string threads = work.Contains("--threads") ? "" : " --threads \"${SLURM_CPUS_PER_TASK:-1}\"";
        string mark = Quote(folder.FoundMark);
        string skip = endsAtFirst ? $"[ ! -e {mark} ] || exit 0\n" : "";
        string cancel =
            endsAtFirst ? $"[ $code -ne 0 ] || {{ : >{mark}; scancel --name={Quote(folder.Name)}; }}\n" : "";
        return $$"""
            #!/bin/sh
            cd {{Quote(Environment.CurrentDirectory)}} || exit 2
            if [ "$1" = merge ]; then
                exec {{program}} {{Join(["merge", folder.Path, .. finish])}}
            fi
            {{skip}}shard=$((${1:-0} + SLURM_ARRAY_TASK_ID))
            # Slurm kills all that is left once the script has ended, so it waits while a shard saves its progress.
            trap : TERM
            {{program}} {{Join(work)}}{{threads}} \
                --shard "$shard/{{count}}" -o {{Quote(folder.Path + "/part-")}}"$shard".csv
            code=$?
            {{cancel}}# A part with no solution in it has not failed. Whether it finished, merge reads from its record.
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
