using System.CommandLine;
using Espalier.Cli.Shell;
using Espalier.Formats;
using Espalier.Generation;
using Espalier.Proteins;

namespace Espalier.Cli.Commands;

internal sealed class GenerateProteinCommand : GenerateCommand
{
    private readonly Argument<string> file;
    private readonly Option<double?> cutoff;
    private readonly Option<int?> model;
    private readonly Option<string?> chain;
    private readonly Option<string?> atoms;
    private readonly Option<int?> decimals;
    private readonly Option<double?> width;
    private readonly Option<bool> residueNumbers;
    private readonly Option<long?> seed;

    public GenerateProteinCommand(Terminal terminal)
        : base(
            terminal,
            "protein",
            "The short distances within one chain of a known structure.",
            "espalier generate protein 1ubq.cif --cutoff 5 -o 1ubq.nmr")
    {
        file = Declare(new Argument<string>("STRUCTURE") { Description = "PDB or mmCIF, gzipped or not." });
        cutoff = Declare(CommonOptions.Positive("--cutoff", "Å", "Write each pair closer than this. Default: 5."));
        model = Declare(CommonOptions.Number("--model", "N", "Which model, from 1. Default: 1.", 1, int.MaxValue));
        chain = Declare(CommonOptions.Text(
            "--chain", "NAME", "The author's name of the chain. Default: the first with a backbone."));
        atoms = Declare(CommonOptions.Choice(
            "--atoms",
            "N, CA and C; with their hydrogens; or all. Default: backbone.",
            "backbone", "hydrogens", "all"));
        decimals = Declare(CommonOptions.Number("--round", "D", "Round to D decimals. Default: every digit.", 1, 15));
        width = Declare(CommonOptions.Number(
            "--interval-width", "Å", "Pairs more than two apart get intervals this wide. Default: 0.", 0, 1e6));
        residueNumbers = Declare(CommonOptions.Flag("--residue-numbers", "Write ten columns, with residue numbers."));
        seed = Declare(CommonOptions.Seed());
    }

    protected override string InputOf(ParseResult arguments) => arguments.GetRequiredValue(file);

    protected override int Generate(ParseResult arguments)
    {
        var defaults = new ProteinRecipe();
        ProteinRecipe recipe = defaults with
        {
            Cutoff = arguments.GetValue(cutoff) ?? defaults.Cutoff,
            Model = arguments.GetValue(model) ?? defaults.Model,
            Chain = arguments.GetValue(chain),
            Atoms = Enum.Parse<ProteinAtoms>(arguments.GetValue(atoms) ?? "backbone", ignoreCase: true),
            Decimals = arguments.GetValue(decimals),
            IntervalWidth = arguments.GetValue(width) ?? 0,
            KeepsResidueNumbers = arguments.GetValue(residueNumbers),
            Seed = arguments.GetValue(seed) ?? defaults.Seed,
        };
        return Write(arguments, Generate(recipe, InputOf(arguments)));
    }

    private static GeneratedInstance Generate(ProteinRecipe recipe, string path)
    {
        MolecularStructure structure = StructureFile.Read(path);
        try
        {
            return recipe.Generate(structure);
        }
        catch (ArgumentException error)
        {
            throw new IOException($"{path}: {error.Message}", error);
        }
    }
}
