using System.CommandLine;
using Espalier.Formats;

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

    public RestraintFileOptions Read(ParseResult arguments) => new()
    {
        Sequence = Sequence(arguments),
        FloatsStereoPairs = arguments.GetValue(floatStereo),
        Renumberings = arguments.GetValue(renumber) ?? [],
    };
}
