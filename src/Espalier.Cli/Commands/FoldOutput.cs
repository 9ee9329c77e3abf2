using Espalier.Cli.Report;
using Espalier.Cli.Shell;
using Espalier.Cli.Summaries;
using Espalier.Formats;
using Espalier.Formats.Structures;
using Espalier.Formats.Text;
using Espalier.Proteins;
using Espalier.Proteins.Folding;

namespace Espalier.Cli.Commands;

/// <summary>
/// The last step of <c>fold</c>, and of joining its shards: measure the best models, write them, and sum up. It is
/// made first, so that an output that cannot be written is refused before any work is done.
/// </summary>
internal sealed class FoldOutput : IDisposable
{
    private readonly Terminal terminal;
    private readonly string[] inputs;
    private readonly string? path;
    private readonly bool json;
    private readonly OutputFile? file;
    private readonly ReportFile? report;

    public FoldOutput(Terminal terminal, Destination destination, string[] inputs)
    {
        this.terminal = terminal;
        this.inputs = inputs;
        path = destination.Output;
        json = destination.WantsJson;
        if (path is not null
            && (!StructureWriter.Accepts(path) || path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase)))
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

    public static (string Status, int Code) Verdict(FoldStatus status) => status switch
    {
        FoldStatus.Finished => ("solved", ExitCode.Success),
        FoldStatus.TimedOut => ("undecided", ExitCode.Undecided),
        _ => ("interrupted", ExitCode.Interrupted),
    };

    /// <summary>Fails now if a chain's name or a residue's number will not fit the output's format.</summary>
    public void RequireWritable(RestraintSet restraints)
    {
        if (path is not null || !json)
        {
            StructureWriter.For(path ?? "stdout", TextWriter.Null).WriteModel(
                restraints.Molecule.Residues.Select(residue => new Atom(residue.Id, residue.Name, "CA", 0, 0, 0)));
        }
    }

    /// <summary>Returns the exit code.</summary>
    /// <param name="restraints">What was folded; null if it was stopped while reading.</param>
    /// <param name="options">The whole job's options.</param>
    /// <param name="outcome">What all its attempts came to.</param>
    public int Finish(RestraintSet? restraints, FoldOptions options, FoldOutcome outcome)
    {
        FoldResult result = restraints is null
            ? new FoldResult(outcome.Status, attempts: 0, targets: [], ensemble: null)
            : ProteinFolder.Finish(restraints, outcome);
        if (result.Ensemble is not null)
        {
            Write(result.Ensemble.Superposed);
        }

        double seconds = terminal.Elapsed.TotalSeconds;
        string message = Describe(result, options);
        Summarize(restraints, result, $"{message}, in {Wording.Duration(seconds)}.");
        (string status, int code) = Verdict(result.Status);
        if (json)
        {
            terminal.PrintJson(writer =>
            {
                writer.WriteString("status", status);
                writer.WriteString("message", message);
                writer.WriteNumber("seed", options.Seed);
                writer.WriteNumber("attempts", result.Attempts);
                writer.WriteBoolean("converged", result.IsConverged);
                writer.WriteBoolean("ramachandran_potential", options.UsesRamachandran);
                writer.WriteNumber("seconds", seconds);
                EnsembleJson.Write(writer, restraints, result.Ensemble, result.Targets);
            });
        }

        report?.WriteFold(inputs, restraints, result);
        return code;
    }

    public void Dispose()
    {
        file?.Dispose();
        report?.Dispose();
    }

    private static string Describe(FoldResult result, FoldOptions options)
    {
        string kept = result.Ensemble is null
            ? "no attempt was finished, so there is no model"
            : $"kept {Wording.Count(result.Targets.Count, "model")} of {Wording.Count(result.Attempts, "attempt")}";
        return result.Status switch
        {
            FoldStatus.Finished => $"Folded: {kept}",
            FoldStatus.TimedOut => $"The time limit came before all {options.AttemptCount:N0} attempts: {kept}",
            _ => $"Interrupted: {kept}",
        };
    }

    private void Write(MolecularStructure models)
    {
        if (file is not null)
        {
            file.Commit(text => StructureFile.Write(StructureWriter.For(path!, text), models));
        }
        else if (!json)
        {
            using var text = new StreamWriter(terminal.Output, bufferSize: 1 << 14, leaveOpen: true) { NewLine = "\n" };
            StructureFile.Write(new PdbWriter("stdout", text), models);
        }
    }

    private void Summarize(RestraintSet? restraints, FoldResult result, string lastLine)
    {
        if (restraints is not null && result.Ensemble is Ensemble ensemble)
        {
            EnsembleText.WriteFindings(restraints, ensemble, result.Targets, terminal);
            int persistent = ensemble.ConsistentViolations.Count();
            if (!result.IsConverged)
            {
                terminal.Warn("the attempts did not converge: the models differ in their targets or their fold. "
                    + "Try more --attempts; if that does not help, the restraints do not define one structure");
            }

            if (persistent > 0)
            {
                terminal.Warn($"most models violate {Wording.Count(persistent, "restraint")}, listed above: "
                    + "the restraints may contradict each other, or standard geometry");
            }
        }

        terminal.Say(lastLine);
    }
}
