using System.ComponentModel;
using System.Diagnostics;
using Espalier.Cli.Shell;

namespace Espalier.Cli.Cluster;

/// <summary>Slurm's commands. Arguments go to them as a list, never through a shell.</summary>
internal static class Slurm
{
    /// <summary>Slurm adds states over the years, so it is the ends that are listed, and all else is alive.</summary>
    private static readonly string[] EndStates =
    [
        "BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED",
        "REVOKED", "TIMEOUT",
    ];

    /// <summary>Submits a job. Returns its id, and its cluster if sbatch names one.</summary>
    public static (string Id, string? Cluster) Submit(IEnumerable<string> arguments)
    {
        // A site's filter may print lines of its own first.
        string[] fields = Run("sbatch", arguments).LastOrDefault("").Split(';');
        return fields[0].Length > 0 && fields[0].All(char.IsAsciiDigit)
            ? (fields[0], fields.ElementAtOrDefault(1))
            : throw new UsageException("sbatch printed no job id");
    }

    /// <summary>The ids of anyone's jobs of these names that may yet run, in any partition.</summary>
    public static string[] LiveJobs(IEnumerable<string> names, string? cluster)
    {
        string[] query = ["--all", "--noheader", $"--name={string.Join(',', names)}", "--states=all", "--format=%F %T"];
        return
        [
            .. Run("squeue", [.. query, .. On(cluster)])
                .Select(line => line.Split(' '))
                .Where(fields => char.IsAsciiDigit(fields[0][0]) && !EndStates.Contains(fields[^1]))
                .Select(fields => fields[0])
                .Distinct(),
        ];
    }

    /// <summary>The most tasks of an array that counts from 0, or null if the cluster does not tell.</summary>
    public static int? MaxArrayTasks(string? clusters)
    {
        try
        {
            string[][] each = clusters is null or "all" ? [[]] : [.. clusters.Split(',').Select(On)];
            return each.SelectMany(cluster => Run("scontrol", [.. cluster, "show", "config"]))
                .SelectMany(line => line.Replace(" ", "").Split(','))
                .Min(setting => setting.Split('=') is [.., "MaxArraySize" or "max_array_tasks", string value]
                    && int.TryParse(value, out int limit) ? limit : (int?)null);
        }
        catch (UsageException)
        {
            return null;
        }
    }

    public static string[] On(string? cluster) => cluster is null ? [] : [$"--clusters={cluster}"];

    /// <summary>Ascending numbers with their runs joined, as in "0-3,7", which is how Slurm takes them.</summary>
    public static string Ranges(IEnumerable<int> numbers) => string.Join(',', numbers.Index()
        .GroupBy(entry => entry.Item - entry.Index, entry => entry.Item)
        .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()}-{run.Last()}"));

    /// <summary>A path as a part of sbatch's filename pattern, in which % starts a replacement.</summary>
    public static string Literal(string path) =>
        path.Contains('\\')
            ? throw new UsageException(
                $"Slurm cannot write logs under {path}, as it drops backslashes; choose another --folder")
            : path.Replace("%", "%%");

    private static string[] Run(string program, IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true };

        // A user's defaults would hide jobs from squeue, make the merge an array, or make sbatch wait.
        foreach (string name in start.Environment.Keys.ToArray())
        {
            if (name.StartsWith("SQUEUE_", StringComparison.Ordinal) || name is "SBATCH_ARRAY_INX" or "SBATCH_WAIT")
            {
                start.Environment.Remove(name);
            }
        }

        try
        {
            using Process process = Process.Start(start)!;
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0
                ? output.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                : throw new UsageException($"{program} failed with exit code {process.ExitCode}");
        }
        catch (Win32Exception)
        {
            throw new UsageException(
                $"cannot run {program}; submit needs Slurm on the PATH, though --dry-run does not");
        }
    }
}
