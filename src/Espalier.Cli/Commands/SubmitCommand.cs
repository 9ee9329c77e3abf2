using System.CommandLine;
using System.CommandLine.Parsing;
using System.IO.Hashing;
using System.Text;
using Espalier.Cli.Cluster;
using Espalier.Cli.Shell;
using Espalier.Formats;
using Espalier.Formats.Text;

namespace Espalier.Cli.Commands;

internal sealed class SubmitCommand : EspalierCommand
{
    private readonly Argument<string[]> commandLine;
    private readonly Option<int?> shards;
    private readonly Option<string?> folder;
    private readonly Option<bool> dryRun;
    private readonly Option<string?>[] passedOn;

    public SubmitCommand(Terminal terminal)
        : base(
            terminal,
            "submit",
            "Run solve or fold on Slurm, as a job array and a merge. Submitting again redoes only unfinished shards.",
            "espalier submit --shards 64 --time 2:00:00 -- solve wide.nmr --all -o all.csv")
    {
        commandLine = Declare(
            new Argument<string[]>("COMMAND")
            {
                Description = "After --, a solve or fold command line.",
                Arity = ArgumentArity.OneOrMore,
            });
        shards = Declare(CommonOptions.Number("--shards", "N", "The number of parts.", 2, 100_000));
        shards.Required = true;
        folder = Declare(
            CommonOptions.Text(
                "--folder", "FOLDER", "Where the parts and logs go. Default: the output's name with .shards."));
        dryRun = Declare(CommonOptions.Flag("--dry-run", "Print the script, and submit nothing."));
        passedOn =
        [
            Declare(CommonOptions.Text("--partition", "NAME", "Passed on to sbatch.")),
            Declare(CommonOptions.Text("--time", "TIME", "The limit of each task. Passed on to sbatch.")),
            Declare(CommonOptions.Text("--account", "NAME", "Passed on to sbatch.")),
            Declare(CommonOptions.Text("--cpus-per-task", "N", "Also the threads of each task. Passed on to sbatch.")),
            Declare(CommonOptions.Text("--mem", "SIZE", "Passed on to sbatch.")),
        ];
    }

    protected override int Run(ParseResult arguments)
    {
        ParseResult parsed = CommandTree.Parse(arguments.GetRequiredValue(commandLine), Terminal);
        if (parsed.CommandResult.Command is not IShardedCommand command || WordsOf(parsed, "--shard").Length > 0)
        {
            throw new UsageException("submit takes a solve or fold command line, without --shard");
        }

        int count = arguments.GetValue(shards)!.Value;
        string? output = WordsOf(parsed, "--output") is [_, not "-" and string named] ? named : null;
        string?[] inputs = command.InputsOf(parsed);
        string place = FolderOf(arguments, output ?? Path.GetFileName(inputs[0]!));
        OutputGuard.Check(inputs, [output, WordsOf(parsed, "--report").LastOrDefault(), .. FilesIn(place, count)]);
        command.Check(parsed);

        var job = ShardJob.Of(parsed);
        string[] work = [.. job.Arguments, .. WordsOf(parsed, "--threads", "--time-limit")];
        string script = JobScript.Of(work, WordsOf(parsed, "--output", "--report", "--json"), place, count);
        int[] unfinished = [.. Enumerable.Range(0, count).Where(i => !IsDone($"{place}/part-{i}.csv", job, count))];
        var plan = new Plan(place, unfinished, [.. OptionsOfSbatch(arguments)]);
        if (arguments.GetValue(dryRun))
        {
            Show(plan, script);
        }
        else
        {
            Submit(plan, script, count);
        }

        return ExitCode.Success;
    }

    /// <summary>The named options that were given, each followed by its value.</summary>
    private static string[] WordsOf(ParseResult parsed, params string[] names) =>
    [
        .. from name in names
           from option in parsed.CommandResult.Children.OfType<OptionResult>()
           where option.Option.Name == name && !option.Implicit
           from word in option.Tokens.Select(token => token.Value).Prepend(name)
           select word,
    ];

    /// <summary>All that the job writes in its folder.</summary>
    private static IEnumerable<string> FilesIn(string place, int count) => Enumerable.Range(0, count)
        .SelectMany(i => ShardRecord.FilesOf($"{place}/part-{i}.csv").Append($"{place}/part-{i}.log"))
        .Concat([$"{place}/{Plan.ScriptName}", $"{place}/{Plan.MergeLog}"]);

    private static bool IsDone(string part, ShardJob job, int count)
    {
        ShardRecord? record = File.Exists(part + ShardRecord.Extension) ? ShardRecord.Read(part) : null;
        return record is null || (record.Job.Fingerprint, record.Shard.Count) == (job.Fingerprint, count)
            ? record is { IsFinished: true, IsIntact: true }
            : throw new InputException(
                part, 0, "this shard belongs to another job; remove its folder, or choose another with --folder");
    }

    private string FolderOf(ParseResult arguments, string namesake) => arguments.GetValue(folder) switch
    {
        "" => throw new UsageException("--folder needs a name"),
        string given => Path.GetFullPath(given),
        null => Path.GetFullPath(namesake + ".shards"),
    };

    private IEnumerable<string> OptionsOfSbatch(ParseResult arguments) =>
        from option in passedOn
        where arguments.GetValue(option) is not null
        select $"{option.Name}={arguments.GetValue(option)}";

    private void Show(Plan plan, string script)
    {
        Terminal.OutputText.Write(script);
        if (plan.Unfinished.Length > 0)
        {
            Terminal.Print($"# sbatch {JobScript.Join(plan.Tasks)}");
        }

        Terminal.Print($"# sbatch {JobScript.Join(plan.Merge(plan.Unfinished.Length > 0 ? "ARRAY_ID" : null))}");
    }

    private void Submit(Plan plan, string script, int count)
    {
        string[] tasks = plan.Tasks;
        if (Slurm.ActiveJobs(plan.Name) is [_, ..] active)
        {
            throw new UsageException(
                $"job {string.Join(" and ", active)} is still at work in {plan.Folder}; wait for it, or scancel it");
        }

        try
        {
            // A task that was killed leaves its half-written output behind.
            FileInfo[] leftovers = Directory.CreateDirectory(plan.Folder).GetFiles("part-*.csv.*-*.tmp");
            Array.ForEach(leftovers, leftover => leftover.Delete());
        }
        catch (UnauthorizedAccessException error)
        {
            throw new IOException($"{plan.Folder}: cannot write: permission denied", error);
        }

        // The array must not be left without its merge.
        Terminal.DeferSignals();
        OutputFile.WriteText(plan.Script, text => text.Write(script));
        string? array = plan.Unfinished.Length > 0 ? Slurm.Submit(tasks) : null;
        Terminal.Print(
            array is null
                ? $"All {count} shards are finished."
                : $"Submitted {plan.Unfinished.Length} of {count} shards as job {array}.");
        string merge = Slurm.Submit(plan.Merge(array));
        Terminal.Print($"Submitted the merge as job {merge}; its summary will be in {plan.Folder}/{Plan.MergeLog}.");
    }

    /// <summary>The arguments of the two calls of sbatch.</summary>
    private sealed record Plan(string Folder, int[] Unfinished, string[] PassedOn)
    {
        public const string ScriptName = "job.sh", MergeLog = "merge.log";

        /// <summary>The jobs are named after their folder, which is how a second submission finds the first.</summary>
        public string Name => $"espalier-{XxHash32.HashToUInt32(Encoding.UTF8.GetBytes(Folder)):x8}";

        public string Script => Path.Combine(Folder, ScriptName);

        public string[] Tasks => [.. Common("part-%a.log"), $"--array={Wording.Ranges(Unfinished)}", Script];

        /// <summary>
        /// After any ending, so that a failed shard is named in the merge's log and leaves no job waiting for ever.
        /// </summary>
        public string[] Merge(string? array) =>
            [
                .. Common(MergeLog),
                .. array is null ? [] : (string[])[$"--dependency=afterany:{array}"],
                Script,
                "merge",
            ];

        private string[] Common(string log) =>
            [
                "--parsable",
                $"--job-name={Name}",
                $"--output={Slurm.Literal(Folder)}/{log}",
                "--open-mode=truncate",
                .. PassedOn,
            ];
    }
}
