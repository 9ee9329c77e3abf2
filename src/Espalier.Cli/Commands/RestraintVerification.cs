using Espalier.Cli.Shell;
using Espalier.Cli.Summaries;
using Espalier.Formats;
using Espalier.Formats.Restraints;
using Espalier.Formats.Restraints.Resolution;
using Espalier.Proteins;
using Espalier.Proteins.Ensembles;

namespace Espalier.Cli.Commands;

/// <summary><c>verify</c> for NMR restraints: the report that <c>fold</c> gives, on any program's ensemble.</summary>
internal sealed class RestraintVerification
{
    /// <summary>Floating is suggested if no more than this share of the violations is left with it.</summary>
    private const double MaxShareLeft = 0.7;

    /// <summary>Reads an ensemble and measures it. It is an error if it has the atoms of no restraint.</summary>
    public RestraintVerification(Deposition deposition, ResolveOptions options, string coordinates, double? threshold)
    {
        MolecularStructure structure = StructureFile.Read(coordinates);
        options = options with { Model = (structure, coordinates) };
        RestraintSet restraints = deposition.Resolve(options);
        Ensemble = Ensemble.Check(restraints, structure, threshold ?? Ensemble.DefaultDistanceThreshold);
        string? missing = Ensemble.UncheckedRestraints == 0
            ? null
            : ModelAtoms.DescribeMissing(restraints.Molecule, structure.Models[0]);
        if (Ensemble.CheckedRestraints == 0 && restraints.Restraints.Count > 0)
        {
            throw new InputException(
                coordinates, 0, $"no restraint has its atoms here; {missing ?? "does it have hydrogens?"}");
        }

        string?[] advice = [missing, options.FloatsStereoPairs ? null : AdviceOnFloating(deposition, options)];
        Restraints = restraints.WithWarnings(advice.OfType<string>());
    }

    public RestraintSet Restraints { get; }

    public Ensemble Ensemble { get; }

    /// <summary>Prints the findings and the <see cref="RestraintVerdict"/>, and returns its exit code.</summary>
    public int Show(Terminal terminal, bool json)
    {
        var verdict = RestraintVerdict.Of(Restraints, Ensemble);
        string message = $"{verdict.Word}: {Tally()}";
        EnsembleText.WriteInput(Restraints, terminal);
        EnsembleText.WriteFindings(Restraints, Ensemble, [], terminal);
        terminal.Say(message + ".");
        if (json)
        {
            terminal.PrintJson(writer =>
            {
                writer.WriteString("status", verdict.Status);
                writer.WriteString("message", message);
                writer.WriteNumber("tolerance", Ensemble.DistanceThreshold);
                writer.WriteNumber("unchecked", Ensemble.UncheckedRestraints);
                EnsembleJson.Write(writer, Restraints, Ensemble, []);
            });
        }

        return verdict.Code;
    }

    private string? AdviceOnFloating(Deposition deposition, ResolveOptions options)
    {
        if (!Ensemble.ConsistentViolations.Any(violation => violation.Kind == RestraintKind.Distance))
        {
            return null;
        }

        RestraintSet floating = deposition.Resolve(options with { FloatsStereoPairs = true });
        var relaxed = Ensemble.Check(floating, options.Model!.Value.Structure, Ensemble.DistanceThreshold);
        double before = Ensemble.Models.Average(model => model.DistanceViolations);
        double after = relaxed.Models.Average(model => model.DistanceViolations);
        return after > MaxShareLeft * before
            ? null
            : $"if stereo pairs may change places, as ARIA and CNS allow, a model violates {after:0.#} distances "
                + $"in place of {before:0.#}; for that, add --float-stereo";
    }

    private string Tally()
    {
        int lacking = Ensemble.UncheckedRestraints;
        string measured = Wording.Count(Ensemble.CheckedRestraints, "restraint");
        return $"{Ensemble.ConsistentViolations.Count():N0} of {measured} violated in most models"
            + (lacking > 0 ? $"; {lacking:N0} more not checked, for lack of atoms" : "")
            + (Restraints.LostCount > 0 ? $"; {Restraints.LostCount:N0} more not used, as the warnings say" : "");
    }
}
