using System.CommandLine;
using System.CommandLine.Parsing;
using Espalier.Cli.Cluster;
using Espalier.Cli.Shell;

namespace Espalier.Cli.Commands;

internal sealed class SubmitCommand : EspalierCommand
{
    private readonly Argument<string[]> commandLine;
    private readonly Option<int?> shards;
    private readonly Option<string?> folder;
    private readonly Option<int?> throttle;
    private readonly Option<bool> first;
    private readonly Option<bool> dryRun;
    private readonly Option<string?>[] passedOn;

    public SubmitCommand(Terminal terminal)
        : base(
            terminal,
            "submit",
            "Run solve or fold on Slurm, as a job array and a merge. Submitting again goes on from where it stopped.",
            "espalier submit --shards 64 --time 2:00:00 -- solve wide.nmr --all -o all.csv")
    {
        commandLine = Declare(
            new Argument<string[]>("COMMAND")
            {
                Description = "Any options for sbatch, such as --qos=long; then --, and a solve or fold command line.",
                Arity = ArgumentArity.OneOrMore,
            });
        shards = Declare(CommonOptions.Number("--shards", "N", "The number of parts.", 2, 100_000));
        shards.Required = true;
        folder = Declare(
            CommonOptions.Text(
                "--folder", "FOLDER", "Where the parts and logs go. Default: the output's name with .shards."));
        throttle = Declare(CommonOptions.Number("--throttle", "N", "Run at most N shards at once.", 1, 100_000));
        first = Declare(CommonOptions.Flag(
            "--first", "For one solution: take the first that any shard finds, and cancel the other shards."));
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
        (SbatchOptions options, string[] words) = Split(arguments);
        ParseResult parsed = CommandTree.Parse(words, Terminal);
        if (parsed.CommandResult.Command is not IShardedCommand command || WordsOf(parsed, "--shard").Length > 0)
        {
            throw new UsageException("submit takes a solve or fold command line, without --shard");
        }

        bool endsAtFirst = arguments.GetValue(first);
        if (endsAtFirst && (command is not SolveCommand || WordsOf(parsed, "--all", "--count", "--limit").Length > 0))
        {
            throw new UsageException("--first is for solve, without --all, --count or --limit");
        }

        int count = arguments.GetValue(shards)!.Value;
        string? output = WordsOf(parsed, "--output") is [_, not "-" and string named] ? named : null;
        string?[] inputs = command.InputsOf(parsed);
        var place = new JobFolder(FolderOf(arguments, output ?? Path.GetFileName(inputs[0]!)), count);
        OutputGuard.Check(inputs, [output, WordsOf(parsed, "--report").LastOrDefault(), .. place.Files]);
        command.Check(parsed);

        var job = ShardJob.Of(parsed);
        string[] work = [.. job.Arguments, .. WordsOf(parsed, "--threads", "--time-limit")];
        string[] finish = WordsOf(parsed, "--output", "--report", "--json");
        string script = JobScript.Of(work, endsAtFirst ? [.. finish, "--partial"] : finish, place, count, endsAtFirst);
        List<ShardRecord> finished = place.FindFinished(job);
        int[] unfinished = endsAtFirst && finished.Exists(SolveRecord.HasSolution)
            ? []
            : [.. Enumerable.Range(0, count).Except(finished.Select(record => record.Shard.Index))];
        var submission = new Submission(place, script, unfinished, options)
        {
            Throttle = arguments.GetValue(throttle),
            OfTasks = options.CpusFor(parsed.GetValue<int?>("--threads")),
        };
        if (arguments.GetValue(dryRun))
        {
            submission.Show(Terminal);
        }
        else
        {
            submission.Submit(count, Terminal);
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

    /// <summary>The parser takes the options that it does not know for the start of the command line.</summary>
    private (SbatchOptions Options, string[] Command) Split(ParseResult arguments)
    {
        string[] words = arguments.GetRequiredValue(commandLine);
        int afterDashes = arguments.Tokens.SkipWhile(token => token.Type != TokenType.DoubleDash).Skip(1).Count();
        int start = words[0].StartsWith('-') ? words.Length - afterDashes : 0;
        IEnumerable<string> known =
            from option in passedOn
            where arguments.GetValue(option) is not null
            select $"{option.Name}={arguments.GetValue(option)}";
        return start < words.Length
            ? (new SbatchOptions([.. words[..start], .. known]), words[start..])
            : throw new UsageException("put -- between the options of sbatch and the command");
    }

    private string FolderOf(ParseResult arguments, string namesake) => arguments.GetValue(folder) switch
    {
        "" => throw new UsageException("--folder needs a name"),
        string given => Path.GetFullPath(given),
        null => Path.GetFullPath(namesake + ".shards"),
    };
}
