using System.CommandLine;
using Espalier.Cli.MdJeep;
using Espalier.Cli.Shell;
using Espalier.Formats;
using Espalier.Reports;

namespace Espalier.Cli.Commands;

internal sealed class VerifyCommand : EspalierCommand
{
    private readonly Option<string?> reference;
    private readonly Option<double?> tolerance;
    private readonly Option<int?> worst;
    private readonly Option<bool> json;
    private readonly CheckInput check;
    private readonly InstanceInput input;

    public VerifyCommand(Terminal terminal)
        : base(
            terminal,
            "verify",
            "Check any tool's coordinates against distances or NMR restraints.",
            "espalier verify distances.nmr model.pdb --reference 1ubq.cif")
    {
        reference = Declare(CommonOptions.Text("--reference", "FILE", "Also give the RMSD to its first model."));
        tolerance = Declare(CommonOptions.Tolerance());
        worst = Declare(CommonOptions.Number("--worst", "N", "List N violations. Default: 10.", 0, int.MaxValue));
        json = Declare(CommonOptions.Json());
        check = new CheckInput(this, needsCoordinates: true);
        input = new InstanceInput(this);
    }

    protected override int Run(ParseResult arguments)
    {
        CheckedFiles files = check.Read(arguments, tolerance.Name, json.Name);
        double? allowed = arguments.GetValue(tolerance);
        bool asJson = arguments.GetValue(json);
        if (files.AreRestraints)
        {
            Summary summary = check.Verify(arguments, files, allowed);
            Terminal.SayLines(summary.ToString());
            return asJson ? Terminal.Print(summary, asJson) : ExitCode.Of(summary.Status);
        }

        Instance instance = DistanceSource.Of(files.Inputs[0]).Read(input.Read(arguments, Terminal));
        Embedding? truth = arguments.GetValue(reference) is string path ? Read(path).First().Embedding : null;
        CoordinateCheck found = UsageException.Passing(
            () => new CoordinateCheck(instance, Read(files.Coordinates!), allowed, truth));
        return Terminal.Print(Summary.Of(found, arguments.GetValue(worst) ?? 10), asJson);

        IEnumerable<StoredEmbedding> Read(string path) =>
            CoordinateFile.Read(path, instance, files.Chain, input.DecimalMark(arguments));
    }
}
