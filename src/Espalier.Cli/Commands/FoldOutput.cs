using Espalier.Cli.Shell;
using Espalier.Formats;
using Espalier.Formats.Text;
using Espalier.Proteins;
using Espalier.Reports;

namespace Espalier.Cli.Commands;

/// <summary>
/// The last step of <c>fold</c>, and of joining its shards: write the best models, and sum up. It is made first,
/// so that an output that cannot be written is refused before any work is done.
/// </summary>
internal sealed class FoldOutput : IDisposable
{
    private readonly Terminal terminal;
    private readonly string? path;
    private readonly bool json;
    private readonly OutputFile? file;
    private readonly ReportFile? report;

    public FoldOutput(Terminal terminal, Destination destination)
    {
        this.terminal = terminal;
        path = destination.Output;
        json = destination.WantsJson;
        if (Path.GetExtension(path)?.ToLowerInvariant() is not (null or ".pdb" or ".ent" or ".cif" or ".mmcif"))
        {
            throw new UsageException($"cannot tell the format of '{path}': an ensemble is written as .pdb or .cif");
        }

        try
        {
            file = path is null ? null : new OutputFile(path);
            report = ReportFile.Open(destination.Report, terminal);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Fails now if a chain's name or a residue's number will not fit the output's format.</summary>
    public void RequireWritable(RestraintSet restraints)
    {
        if (path is not null || !json)
        {
            IEnumerable<Atom> trace =
                restraints.Residues.Select(residue => new Atom(residue.Id, residue.Name, "CA", 0, 0, 0));
            StructureFile.Write(Stream.Null, path ?? "stdout", new MolecularStructure([trace]));
        }
    }

    /// <summary>Returns the exit code.</summary>
    public int Finish(FoldResult result)
    {
        if (result.Ensemble is not null && (file is not null || !json))
        {
            StructureFile.Write(file ?? terminal.Output, path ?? "stdout", result.Ensemble.Superposed);
            file?.Commit();
        }

        var summary = Summary.Of(result);
        terminal.SayLines(summary.ToString());
        if (json)
        {
            terminal.Print(summary, asJson: true);
        }

        report?.Write(summary);
        return ExitCode.Of(summary.Status);
    }

    public void Dispose()
    {
        file?.Dispose();
        report?.Dispose();
    }
}
