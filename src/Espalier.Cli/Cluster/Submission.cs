using Espalier.Cli.Shell;
using Espalier.Formats.Text;

namespace Espalier.Cli.Cluster;

/// <summary>The calls of sbatch for a job: as many arrays as its shards take, and then the merge.</summary>
/// <param name="Folder">Where the job is kept.</param>
/// <param name="Script">The text of its script.</param>
/// <param name="Unfinished">The shards to run.</param>
/// <param name="Options">What the user passes on.</param>
internal sealed record Submission(JobFolder Folder, string Script, int[] Unfinished, SbatchOptions Options)
{
    /// <summary>The most tasks to run at once.</summary>
    public int? Throttle { get; init; }

    /// <summary>The options that only the tasks need.</summary>
    public string[] OfTasks { get; init; } = [];

    /// <summary>Prints the script and the calls, for a cluster whose arrays are large enough.</summary>
    public void Show(Terminal terminal)
    {
        terminal.OutputText.Write(Script);
        if (Unfinished.Length > 0)
        {
            terminal.Print($"# sbatch {JobScript.Join(Tasks(Unfinished, offset: 0, cluster: null, after: []))}");
        }

        terminal.Print($"# sbatch {JobScript.Join(Merge(cluster: null, Unfinished.Length > 0 ? ["ARRAY_ID"] : []))}");
    }

    public void Submit(int shards, Terminal terminal)
    {
        // A path that Slurm cannot take is refused before anything is changed.
        _ = Slurm.Literal(Folder.Path);
        int size = Unfinished.Length == 0 ? int.MaxValue : Slurm.MaxArrayTasks(Options.Clusters) ?? int.MaxValue;
        if (size == 0)
        {
            throw new UsageException(
                "this cluster has no job arrays; run each --shard I/N as a job of its own, and then 'espalier merge'");
        }

        Folder.Claim();

        // The arrays must not be left without their merge.
        terminal.DeferSignals();
        OutputFile.WriteText(Folder.Script, text => text.Write(Script));
        Folder.NoteSubmission(cluster: null);
        List<string> arrays = [];
        string? cluster = null;
        foreach (IGrouping<int, int> array in Unfinished.GroupBy(shard => shard / size * size))
        {
            // A throttle holds within one array, so those take turns.
            string[] arguments = Tasks(array, offset: array.Key, cluster, Throttle is null ? [] : arrays.TakeLast(1));
            (string id, cluster) = SubmitOrAdvise(arguments, arrays);
            arrays.Add(id);
            Folder.NoteSubmission(cluster);
            terminal.Print($"Submitted {array.Count()} of {shards} shards as job {id}{On(cluster)}.");
        }

        if (arrays.Count == 0)
        {
            terminal.Print("No shard is left to run.");
        }

        (string merge, cluster) = SubmitOrAdvise(Merge(cluster, arrays), arrays);
        Folder.NoteSubmission(cluster);
        terminal.Print(
            $"Submitted the merge as job {merge}; its summary will be in {Folder.Path}/{JobFolder.MergeLog}.");

        static string On(string? cluster) => cluster is null ? "" : $" on {cluster}";
    }

    private static (string Id, string? Cluster) SubmitOrAdvise(string[] arguments, List<string> submitted)
    {
        try
        {
            return Slurm.Submit(arguments);
        }
        catch (UsageException error)
        {
            throw new UsageException(submitted.Count == 0
                ? $"{error.Message}; if the site limits the size of arrays or the number of jobs, use fewer --shards"
                : $"{error.Message}; what was submitted will run, and submitting again after it does the rest");
        }
    }

    private static string[] After(IEnumerable<string> jobs) =>
        jobs.Any() ? [$"--dependency=afterany:{string.Join(':', jobs)}"] : [];

    /// <summary>The log is appended to, so that a task which is requeued keeps it.</summary>
    private string[] Tasks(IEnumerable<int> shards, int offset, string? cluster, IEnumerable<string> after) =>
    [
        .. Common(Folder.Name, offset == 0 ? "part-%a.log" : $"part-{offset}+%a.log", "append", cluster),
        .. OfTasks,
        .. After(after),
        $"--array={Slurm.Ranges(shards.Select(shard => shard - offset))}{(Throttle is null ? "" : $"%{Throttle}")}",
        Folder.Script,
        .. offset == 0 ? [] : (string[])[$"{offset}"],
    ];

    /// <summary>After any ending, so that a failed shard is named in the log and leaves no job waiting.</summary>
    private string[] Merge(string? cluster, IEnumerable<string> arrays) =>
    [
        .. Common(Folder.MergeName, JobFolder.MergeLog, "truncate", cluster), .. After(arrays), Folder.Script, "merge",
    ];

    /// <summary>Of several clusters, sbatch picks one for the first job, and the others must follow it.</summary>
    private string[] Common(string name, string log, string openMode, string? cluster) =>
    [
        "--parsable",
        $"--job-name={name}",
        $"--output={Slurm.Literal(Folder.Path)}/{log}",
        $"--open-mode={openMode}",
        .. Options.Words,
        .. Slurm.On(cluster),
    ];
}
