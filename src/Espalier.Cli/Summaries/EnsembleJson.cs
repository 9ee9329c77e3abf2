using System.Text.Json;
using Espalier.Proteins;

namespace Espalier.Cli.Summaries;

/// <summary>The JSON keys that <c>fold</c> and <c>verify</c> share.</summary>
internal static class EnsembleJson
{
    public static string NameOf(RestraintKind kind) => kind switch
    {
        RestraintKind.Distance => "distance",
        RestraintKind.Dihedral => "dihedral",
        _ => "other",
    };

    /// <summary>
    /// Writes the properties. Without an ensemble the arrays are empty, and without targets those are null.
    /// </summary>
    public static void Write(
        Utf8JsonWriter json, RestraintSet restraints, Ensemble? ensemble, IReadOnlyList<double> targets)
    {
        json.WriteNumber("residues", restraints.ResidueCount);
        WriteObjects(json, "lists", restraints.Lists, list =>
        {
            json.WriteString("name", list.Name);
            json.WriteString("kind", NameOf(list.Kind));
            json.WriteNumber("read", list.Count);
            json.WriteNumber("used", list.Used);
        });
        WriteStrings(json, "warnings", restraints.Warnings);
        WriteObjects(json, "models", ensemble?.Models.Index() ?? [], model =>
        {
            WriteNumber(json, "target", model.Index < targets.Count ? targets[model.Index] : null);
            WriteModel(json, model.Item);
        });
        WriteNumber(json, "precision", ensemble?.Precision);
        WriteObjects(json, "ordered_ranges", ensemble?.OrderedRanges() ?? [], range =>
        {
            json.WriteString("chain", range.First.Chain);
            json.WriteString("first", $"{range.First with { Chain = "" }}");
            json.WriteString("last", $"{range.Last with { Chain = "" }}");
        });
        WriteObjects(
            json, "violated", ensemble?.ConsistentViolations ?? [], restraint => WriteViolated(json, restraint));
    }

    private static void WriteModel(Utf8JsonWriter json, ModelFindings model)
    {
        json.WriteNumber("distance_violations", model.DistanceViolations);
        WriteNumber(json, "max_distance_violation", model.MaxDistanceViolation);
        WriteNumber(json, "rms_distance_violation", model.RmsDistanceViolation);
        json.WriteNumber("dihedral_violations", model.DihedralViolations);
        WriteNumber(json, "max_dihedral_violation", model.MaxDihedralViolation);
        json.WriteNumber("clashes", model.Clashes);
    }

    private static void WriteViolated(Utf8JsonWriter json, ViolatedRestraint restraint)
    {
        json.WriteString("list", restraint.List);
        json.WriteString("id", restraint.Id);
        json.WriteString("kind", NameOf(restraint.Kind));
        WriteStrings(json, "atoms", restraint.Atoms.Select(EnsembleText.Describe));
        WriteNumber(json, "lower", restraint.Lower);
        WriteNumber(json, "upper", restraint.Upper);
        json.WriteNumber("models", restraint.Models);
        WriteNumber(json, "mean", restraint.Mean);
        WriteNumber(json, "max", restraint.Max);
    }

    /// <summary>JSON has no infinity, so an open limit is null too.</summary>
    private static void WriteNumber(Utf8JsonWriter json, string name, double? value)
    {
        if (value is double number && double.IsFinite(number))
        {
            json.WriteNumber(name, number);
        }
        else
        {
            json.WriteNull(name);
        }
    }

    private static void WriteStrings(Utf8JsonWriter json, string name, IEnumerable<string> values)
    {
        json.WriteStartArray(name);
        foreach (string value in values)
        {
            json.WriteStringValue(value);
        }

        json.WriteEndArray();
    }

    private static void WriteObjects<T>(
        Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeProperties)
    {
        json.WriteStartArray(name);
        foreach (T item in items)
        {
            json.WriteStartObject();
            writeProperties(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
