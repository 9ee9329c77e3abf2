using Espalier.Cli.Shell;
using Espalier.Cli.Summaries;
using Espalier.Formats;
using Espalier.Proteins;

namespace Espalier.Cli.Commands;

/// <summary><c>verify</c> for NMR restraints: the report that <c>fold</c> gives, on any program's ensemble.</summary>
internal static class RestraintVerification
{
    /// <summary>Whether a file's name says that it holds restraints, and not a list of distances.</summary>
    public static bool Accepts(string path) => RestraintFile.Accepts(path);

    /// <summary>Prints the findings and the <see cref="RestraintVerdict"/>, and returns its exit code.</summary>
    public static int Run(
        IReadOnlyList<string> restraintFiles,
        string? sequence,
        string coordinates,
        double? threshold,
        bool json,
        Terminal terminal)
    {
        RestraintSet restraints = RestraintFile.Read(restraintFiles, sequence);
        Ensemble ensemble = Check(restraints, coordinates, threshold);
        var verdict = RestraintVerdict.Of(ensemble);
        string message = $"{verdict.Word}: {Tally(ensemble)}";
        EnsembleText.WriteInput(restraints, terminal);
        EnsembleText.WriteFindings(ensemble, [], terminal);
        terminal.Say(message + ".");
        if (json)
        {
            terminal.PrintJson(writer =>
            {
                writer.WriteString("status", verdict.Status);
                writer.WriteString("message", message);
                writer.WriteNumber("tolerance", ensemble.DistanceThreshold);
                writer.WriteNumber("unchecked", ensemble.UncheckedRestraints);
                EnsembleJson.Write(writer, restraints, ensemble, []);
            });
        }

        return verdict.Code;
    }

    /// <summary>Reads an ensemble and measures it. It is an error if it has the atoms of no restraint.</summary>
    public static Ensemble Check(RestraintSet restraints, string coordinates, double? threshold)
    {
        var ensemble =
            Ensemble.Check(restraints, StructureFile.Read(coordinates), threshold ?? Ensemble.DefaultDistanceThreshold);
        return ensemble.CheckedRestraints > 0
            ? ensemble
            : throw new InputException(
                coordinates, 0, "no restraint has its atoms here; check its chains, numbers and hydrogens");
    }

    private static string Tally(Ensemble ensemble)
    {
        string measured = Wording.Count(ensemble.CheckedRestraints, "restraint");
        string tally = $"{ensemble.ConsistentViolations.Count():N0} of {measured} violated in most models";
        return ensemble.UncheckedRestraints == 0
            ? tally
            : $"{tally}; {ensemble.UncheckedRestraints:N0} more not checked, for lack of atoms";
    }
}
