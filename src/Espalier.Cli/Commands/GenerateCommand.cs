using System.CommandLine;
using Espalier.Cli.Shell;
using Espalier.Cli.Summaries;
using Espalier.Formats;
using Espalier.Generation;

namespace Espalier.Cli.Commands;

/// <summary>
/// What the kinds of <c>generate</c> share: where distances and true coordinates go, and the summary.
/// </summary>
internal abstract class GenerateCommand : EspalierCommand
{
    private readonly Option<string?> output;
    private readonly Option<string?> truth;

    protected GenerateCommand(Terminal terminal, string name, string description, string example)
        : base(terminal, name, description, example)
    {
        output = Declare(CommonOptions.Output("Where to write the distances. Default: standard output."));
        truth = Declare(CommonOptions.Text(
            "--truth", "FILE", "Also write true coordinates: .csv, .xyz, .pdb or .cif."));
    }

    /// <summary>The command <c>generate</c>, with each kind under it.</summary>
    public static Command Group(Terminal terminal) => new Kinds(terminal)
    {
        new GenerateProteinCommand(terminal),
        new GenerateSubsetSumCommand(terminal),
        new GenerateChainCommand(terminal),
        new GenerateSensorsCommand(terminal),
    };

    /// <summary>Runs a recipe, and passes what it objects to on to the user.</summary>
    protected static T Following<T>(Func<T> recipe)
    {
        try
        {
            return recipe();
        }
        catch (ArgumentException error)
        {
            throw new UsageException(error.Message);
        }
    }

    /// <summary>Refuses to write one file twice, or over an input, before anything is written.</summary>
    protected void RequireDistinctFiles(ParseResult arguments, string? another = null)
    {
        string[] paths =
        [
            .. new[] { arguments.GetValue(output), arguments.GetValue(truth), another }
                .Where(path => path is not (null or "" or "-"))
                .Select(path => Path.GetFullPath(path!)),
        ];
        if (paths.Distinct().Count() < paths.Length)
        {
            throw new UsageException("one file is named twice, and would be overwritten");
        }
    }

    protected int Write(ParseResult arguments, GeneratedInstance generated, string solveOptions = "")
    {
        foreach (string warning in generated.Warnings)
        {
            Terminal.Warn(warning);
        }

        return Write(arguments, generated.Instance, () => generated.Truth, solveOptions);
    }

    /// <summary>Writes the files, and says how to solve them. The truth is asked for only if it is wanted.</summary>
    protected int Write(ParseResult arguments, Instance instance, Func<Embedding?> findTruth, string solveOptions)
    {
        RequireDistinctFiles(arguments);
        string target = arguments.GetValue(output) ?? "-";
        using SolutionWriter? writer =
            arguments.GetValue(truth) is string path ? SolutionWriter.Create(path, instance) : null;
        Embedding? solution = writer is null ? null : findTruth();
        if (solution is not null)
        {
            writer!.Write(solution);
        }

        if (target == "-")
        {
            DistanceWriter.Write(Terminal.Output, instance);
        }
        else
        {
            DistanceWriter.Write(target, instance);
        }

        if (solution is not null)
        {
            writer!.Commit();
        }

        string dimension = instance.Dimension == 3 ? "" : $" --dim {instance.Dimension}";
        Terminal.Say($"generated: {InstanceWording.Size(instance)}");
        Terminal.Say($"  solve with: espalier solve {target}{dimension}{solveOptions}");
        return ExitCode.Success;
    }

    private sealed class Kinds(Terminal terminal) : EspalierCommand(
        terminal, "generate", "Make an instance whose answer is known.", "espalier generate chain 1000 -o chain.txt")
    {
        protected override int Run(ParseResult arguments) =>
            throw new UsageException(
                $"generate needs one of: {string.Join(", ", Subcommands.Select(kind => kind.Name))}");
    }
}
