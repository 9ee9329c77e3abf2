using System.CommandLine;
using Espalier.Cli.Shell;
using Espalier.Formats;

namespace Espalier.Cli.Commands;

internal sealed class VerifyCommand : EspalierCommand
{
    public const string CoordinatesDescription = "CSV, XYZ, PDB, mmCIF, bare rows or MD-jeep's text, gzipped or not.";

    private readonly Argument<string> file;
    private readonly Argument<string> coordinates;
    private readonly Option<string?> reference;
    private readonly Option<double?> tolerance;
    private readonly Option<int?> worst;
    private readonly Option<string?> chain;
    private readonly Option<bool> json;
    private readonly InstanceInput input;

    public VerifyCommand(Terminal terminal)
        : base(
            terminal,
            "verify",
            "Check any tool's coordinates against the distances.",
            "espalier verify distances.nmr model.pdb --reference 1ubq.cif")
    {
        file = Declare(new Argument<string>("FILE") { Description = InstanceInput.FileDescription });
        coordinates = Declare(new Argument<string>("COORDINATES") { Description = CoordinatesDescription });
        reference = Declare(CommonOptions.Text("--reference", "FILE", "Also give the RMSD to this file's first model."));
        tolerance = Declare(CommonOptions.Tolerance());
        worst = Declare(CommonOptions.Number("--worst", "N", "List the N worst violations. Default: 10.", 0, int.MaxValue));
        chain = Declare(ChainOption());
        json = Declare(CommonOptions.Json());
        input = new InstanceInput(this);
    }

    public static Option<string?> ChainOption() =>
        CommonOptions.Text("--chain", "NAME", "The chain to take from PDB or mmCIF. Default: the first that matches.");

    protected override int Run(ParseResult arguments)
    {
        Instance instance = input.Read(arguments.GetRequiredValue(file), arguments, Terminal);
        var summary = new VerifySummary(
            instance,
            Read(arguments.GetRequiredValue(coordinates)),
            arguments.GetValue(tolerance),
            arguments.GetValue(reference) is string path ? Read(path).First().Embedding : null);
        summary.Show(Terminal, arguments.GetValue(json), arguments.GetValue(worst) ?? 10);
        return summary.Passes ? ExitCode.Success : ExitCode.Infeasible;

        IEnumerable<StoredEmbedding> Read(string path) =>
            CoordinateFile.Read(path, instance, arguments.GetValue(chain), input.DecimalMark(arguments));
    }
}
