using System.CommandLine;
using Espalier.Cli.Shell;
using Espalier.Formats.Restraints;
using Espalier.Formats.Restraints.Drafts;
using Espalier.Formats.Restraints.Resolution;

namespace Espalier.Cli.Commands;

/// <summary>The options with which NMR restraints are read.</summary>
internal sealed class RestraintInput
{
    private readonly Option<string?> sequence = CommonOptions.Text(
        "--sequence", "FILE", "FASTA, CYANA .seq, PDB or mmCIF, if NMR restraints have no sequence.");

    private readonly Option<bool> floatStereo =
        CommonOptions.Flag("--float-stereo", "Let the atoms of every stereo pair change places, as ARIA and CNS do.");

    private readonly Option<string[]> renumber = new("--renumber")
    {
        Description = "Give residues of the restraints other numbers, as in 101..180=B:1. May be repeated.",
        HelpName = "RANGE=FIRST",
    };

    public RestraintInput(Command command) => Array.ForEach(Options, command.Options.Add);

    public Option[] Options => [sequence, floatStereo, renumber];

    public string? Sequence(ParseResult arguments) => arguments.GetValue(sequence);

    public ResolveOptions ResolveOptions(ParseResult arguments, CancellationToken cancellation = default) =>
        new() { FloatsStereoPairs = arguments.GetValue(floatStereo), Cancellation = cancellation };

    public Deposition Read(ParseResult arguments, string[] paths, CancellationToken cancellation = default)
    {
        Renumbering[] renumberings = Array.ConvertAll(arguments.GetValue(renumber) ?? [], Parse);
        return Deposition.Read(paths, Sequence(arguments), renumberings, cancellation);
    }

    private static Renumbering Parse(string text) => Renumbering.Parse(text) ?? throw new UsageException(
        $"--renumber takes [CHAIN:]FIRST..LAST=[CHAIN:]FIRST, such as 101..180=B:1 or A:1..80=5, not '{text}'");
}
