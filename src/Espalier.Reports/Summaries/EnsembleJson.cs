using System.Text.Json;
using Espalier.Proteins;

namespace Espalier.Reports.Summaries;

/// <summary>The JSON keys that <c>fold</c> and <c>verify</c> share.</summary>
internal static class EnsembleJson
{
    /// <summary>
    /// Writes the properties. What was not read or made, or has no target, is null or an empty array.
    /// </summary>
    public static void Write(
        Utf8JsonWriter json, RestraintSet? restraints, Ensemble? ensemble, IReadOnlyList<double> targets)
    {
        json.WriteNumberOrNull("residues", restraints?.ResidueCount);
        json.WriteObjects("lists", restraints?.Lists.Index() ?? [], list =>
        {
            json.WriteString("name", list.Item.Name);
            json.WriteString("kind", RestraintList.NameOf(list.Item.Kind));
            json.WriteNumber("read", list.Item.Count);
            json.WriteNumber("used", list.Item.Used);
            if (list.Item.Kind == RestraintKind.Rdc)
            {
                json.WriteNumberOrNull("q", ensemble?.QFactors.GetValueOrDefault(list.Index)?.Average());
                json.WriteNumberOrNull("q_free", ensemble?.FreeQFactors.GetValueOrDefault(list.Index));
            }
        });
        json.WriteNumberOrNull("ramachandran_favoured", ensemble?.Ramachandran?.Favoured);
        json.WriteNumberOrNull("ramachandran_outliers", ensemble?.Ramachandran?.Outliers);
        json.WriteStrings("warnings", [.. restraints?.Warnings ?? [], .. ensemble?.Advice ?? []]);
        json.WriteObjects("models", ensemble?.Models.Index() ?? [], model =>
        {
            json.WriteNumberOrNull("target", model.Index < targets.Count ? targets[model.Index] : null);
            WriteModel(json, model.Item);
        });
        json.WriteNumberOrNull("precision", ensemble?.Precision);
        json.WriteObjects("ordered_ranges", ensemble?.OrderedRanges() ?? [], range =>
        {
            json.WriteString("chain", range.First.Chain);
            json.WriteString("first", $"{range.First with { Chain = "" }}");
            json.WriteString("last", $"{range.Last with { Chain = "" }}");
        });
        json.WriteObjects("violated", ensemble?.ConsistentViolations ?? [], one => WriteViolated(json, one));
    }

    private static void WriteModel(Utf8JsonWriter json, ModelFindings model)
    {
        json.WriteNumber("distance_violations", model.DistanceViolations);
        json.WriteNumberOrNull("max_distance_violation", model.MaxDistanceViolation);
        json.WriteNumberOrNull("rms_distance_violation", model.RmsDistanceViolation);
        json.WriteNumber("dihedral_violations", model.DihedralViolations);
        json.WriteNumberOrNull("max_dihedral_violation", model.MaxDihedralViolation);
        json.WriteNumber("clashes", model.Clashes);
    }

    private static void WriteViolated(Utf8JsonWriter json, ViolatedRestraint restraint)
    {
        json.WriteString("list", restraint.List);
        json.WriteString("id", restraint.Id);
        json.WriteString("kind", RestraintList.NameOf(restraint.Kind));
        json.WriteStrings("atoms", restraint.Atoms.Select(EnsembleText.Describe));
        json.WriteNumberOrNull("lower", restraint.Lower);
        json.WriteNumberOrNull("upper", restraint.Upper);
        json.WriteNumber("models", restraint.Models);
        json.WriteNumberOrNull("mean", restraint.Mean);
        json.WriteNumberOrNull("max", restraint.Max);
    }
}
