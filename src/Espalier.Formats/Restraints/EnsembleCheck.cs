using Espalier.Formats.Restraints.Resolution;
using Espalier.Formats.Text;
using Espalier.Proteins;
using Espalier.Proteins.Ensembles;

namespace Espalier.Formats.Restraints;

/// <summary>Measures any program's models against restraints whose names are looked up in those models.</summary>
internal static class EnsembleCheck
{
    /// <summary>Floating is suggested if no more than this share of the violations is left with it.</summary>
    private const double MaxShareLeft = 0.7;

    /// <summary>It is an error if the models have the atoms of no restraint.</summary>
    public static Ensemble Run(Deposition deposition, TextSource models, ResolveOptions options, double? threshold)
    {
        MolecularStructure structure = StructureFile.Read(models);
        options = options with { Model = (structure, models.Name) };
        RestraintSet restraints = deposition.Resolve(options);
        var ensemble = Ensemble.Check(restraints, structure, threshold ?? Ensemble.DefaultDistanceThreshold);
        string? missing = ensemble.UncheckedRestraints == 0
            ? null
            : ModelAtoms.DescribeMissing(restraints.Molecule, structure.Models[0]);
        if (ensemble.CheckedRestraints == 0 && restraints.Restraints.Count > 0)
        {
            throw models.Error(0, $"no restraint has its atoms here; {missing ?? "does it have hydrogens?"}");
        }

        string?[] advice = [missing, AdviceOnFloating(ensemble, deposition, options)];
        ensemble.Advice.AddRange(advice.OfType<string>());
        return ensemble;
    }

    private static string? AdviceOnFloating(Ensemble ensemble, Deposition deposition, ResolveOptions options)
    {
        if (options.FloatsStereoPairs
            || !ensemble.ConsistentViolations.Any(violation => violation.Kind == RestraintKind.Distance))
        {
            return null;
        }

        RestraintSet floating = deposition.Resolve(options with { FloatsStereoPairs = true });
        var relaxed = Ensemble.Check(floating, options.Model!.Value.Structure, ensemble.DistanceThreshold);
        double before = ensemble.Models.Average(model => model.DistanceViolations);
        double after = relaxed.Models.Average(model => model.DistanceViolations);
        return after > MaxShareLeft * before
            ? null
            : $"if stereo pairs may change places, as ARIA and CNS allow, a model violates {after:0.#} distances "
                + $"in place of {before:0.#}; for that, add --float-stereo";
    }
}
