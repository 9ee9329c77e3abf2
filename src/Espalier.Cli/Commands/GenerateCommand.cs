using System.CommandLine;
using Espalier.Cli.Shell;
using Espalier.Formats;
using Espalier.Formats.Text;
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

    protected sealed override int Run(ParseResult arguments)
    {
        OutputGuard.Check(
            [InputOf(arguments)], [PathOf(arguments), arguments.GetValue(truth), ExtraOutputOf(arguments)]);
        return Generate(arguments);
    }

    /// <summary>Makes the instance and writes it, and returns an <see cref="ExitCode"/>.</summary>
    protected abstract int Generate(ParseResult arguments);

    /// <summary>The file that this kind reads, if any.</summary>
    protected virtual string? InputOf(ParseResult arguments) => null;

    /// <summary>The file that this kind writes besides the distances and the truth, if any.</summary>
    protected virtual string? ExtraOutputOf(ParseResult arguments) => null;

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
        string? target = PathOf(arguments);
        using OutputFile? file = target is null ? null : new OutputFile(target);
        using SolutionWriter? writer =
            arguments.GetValue(truth) is string path ? SolutionWriter.Create(path, instance) : null;
        if (writer?.Warning is string warning)
        {
            Terminal.Warn(warning);
        }

        Embedding? solution = writer is null ? null : findTruth();
        if (solution is not null)
        {
            writer!.Write(solution);
        }

        DistanceWriter.Write(file ?? Terminal.Output, target ?? "-", instance);

        // The files belong together, so a signal must not come between them.
        Terminal.DeferSignals();
        file?.Commit();
        if (solution is not null)
        {
            writer!.Commit();
        }

        string dimension = instance.Dimension == 3 ? "" : $" --dim {instance.Dimension}";
        Terminal.Say($"generated: {instance}");
        Terminal.Say($"  solve with: espalier solve {target ?? "-"}{dimension}{solveOptions}");
        return ExitCode.Success;
    }

    /// <summary>The file for the distances, or null for standard output.</summary>
    private string? PathOf(ParseResult arguments) => arguments.GetValue(output) is not "-" and var path ? path : null;

    private sealed class Kinds(Terminal terminal) : EspalierCommand(
        terminal, "generate", "Make an instance whose answer is known.", "espalier generate chain 1000 -o chain.txt")
    {
        protected override int Run(ParseResult arguments) =>
            throw new UsageException(
                $"generate needs one of: {string.Join(", ", Subcommands.Select(kind => kind.Name))}");
    }
}
