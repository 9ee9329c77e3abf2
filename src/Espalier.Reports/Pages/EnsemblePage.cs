using Espalier.Proteins;
using Espalier.Reports.Summaries;

namespace Espalier.Reports.Pages;

/// <summary>The page for an ensemble and its NMR restraints, whether we folded it or not.</summary>
internal sealed class EnsemblePage(Ensemble ensemble)
{
    private readonly RestraintSet restraints = ensemble.Restraints;
    private readonly ViolatedRestraint[] consistent = [.. ensemble.ConsistentViolations];

    private string Verdict => (consistent.Length, ensemble.Models.Count) switch
    {
        (0, 1) => $"The model violates none of {Checked}.",
        (0, _) => $"None of {Checked} is violated in most models.",
        (_, 1) => $"The model violates {consistent.Length:N0} of {Checked}.",
        _ => $"Most models violate the same {consistent.Length:N0} of {Checked}.",
    };

    private string Checked => Wording.Count(ensemble.CheckedRestraints, "restraint");

    /// <summary>The page of a fold, however it ended.</summary>
    public static Page Of(FoldResult result) => result.Ensemble is Ensemble folded
        ? new EnsemblePage(folded).OfFold(result)
        : new Page(NamesOf(result.Restraints), "stopped", Tone.Doubtful, "No attempt was finished.");

    public Page OfCheck()
    {
        var verdict = RestraintVerdict.Of(ensemble);
        string subject = $"models against {NamesOf(restraints)}";
        return Build(subject, verdict.Word.ToLowerInvariant(), Tones.Of(verdict.Status), []);
    }

    private static string NamesOf(RestraintSet? read) =>
        read is null ? "restraints" : string.Join(", ", read.Files.Select(Path.GetFileName));

    private Page OfFold(FoldResult result)
    {
        bool isFinished = result.Status == FoldStatus.Finished;
        string kept = $"These are the best {result.Targets.Count:N0} of {Wording.Count(result.Attempts, "attempt")}."
            + (isFinished ? "" : " Folding was stopped before all were made.")
            + (result.IsConverged ? "" : " The attempts did not converge: they differ in their targets or their fold.");
        Tone tone = isFinished && result.IsConverged && consistent.Length == 0 ? Tone.Good : Tone.Doubtful;
        return Build(NamesOf(restraints), isFinished ? "folded" : "stopped", tone, [kept]);
    }

    private static string[] RowOf(ViolatedRestraint violated)
    {
        bool isDistance = violated.Kind == RestraintKind.Distance;
        return
        [
            $"{violated.List}, {violated.Id}",
            string.Join(" – ", violated.Atoms.Select(EnsembleText.Describe)),
            double.IsFinite(violated.Upper)
                ? $"{Amount(violated.Lower)} to {Amount(violated.Upper)}"
                : $"at least {Amount(violated.Lower)}",
            $"{violated.Models}",
            Amount(violated.Mean),
            Amount(violated.Max),
        ];

        string Amount(double value) => isDistance ? $"{value:0.00} Å" : $"{value:0.0}°";
    }

    private Page Build(string subject, string status, Tone tone, string[] notes)
    {
        Dictionary<ResidueId, int> places = ensemble.Residues.Index().ToDictionary(r => r.Item.Id, r => r.Index);
        (int, int)[] violated =
        [
            .. from restraint in consistent
            where restraint.Kind == RestraintKind.Distance
            select (places[restraint.Atoms[0].Residue], places[restraint.Atoms[1].Residue]),
        ];
        var cards = new ResidueCards(ensemble);
        Html pairs = Pairs(cards.Sequence, violated);
        return new Page(subject, status, tone, Verdict)
        {
            Notes =
            [
                string.Join(' ', Remarks(notes)),
                .. restraints.Warnings.Concat(ensemble.Advice).Select(warning => $"Warning: {warning}."),
            ],
            Figures = [.. Figures()],
            Scene = EnsembleScene.Of(restraints.Molecule, ensemble, violated),
            Cards = [cards.Spread(), cards.Violations(), cards.Ramachandran(), pairs, Errors(), Table()],
        };
    }

    private IEnumerable<string> Remarks(string[] first) =>
        [.. first, .. Remarks(), .. EnsembleText.OnCouplings(ensemble)];

    private IEnumerable<string> Remarks()
    {
        yield return $"A violation is over {ensemble.DistanceThreshold:0.###} Å or {Ensemble.DihedralThreshold}°.";
        if (ensemble.Precision is not null)
        {
            IEnumerable<string> ranges = ensemble.OrderedRanges().Select(range => $"{range.First} to {range.Last}");
            yield return $"Ordered: {string.Join(", ", ranges)}.";
        }

        if (ensemble.UncheckedRestraints > 0)
        {
            yield return $"{ensemble.UncheckedRestraints:N0} more restraints were not checked, for lack of atoms.";
        }
    }

    private IEnumerable<(string, string)> Figures()
    {
        yield return ($"{restraints.ResidueCount:N0}", "residues");
        yield return ($"{ensemble.CheckedRestraints:N0}", "restraints");
        yield return ($"{ensemble.Models.Count:N0}", ensemble.Models.Count == 1 ? "model" : "models");
        if (ensemble.Precision is double precision)
        {
            yield return ($"{precision:0.00} Å", "spread where ordered");
        }

        yield return ($"{ensemble.Models.Max(model => model.MaxDistanceViolation):0.00} Å", "largest violation");
        yield return ($"{ensemble.Models.Average(model => model.Clashes):0.#}", "clashes in a model");
        if (ensemble.Ramachandran is (double favoured, double outliers))
        {
            yield return ($"{favoured:0.0}%", "Ramachandran favoured");
            yield return ($"{outliers:0.0}%", "Ramachandran outliers");
        }
    }

    private Html Pairs(Scale sequence, (int, int)[] violated)
    {
        var pairs = new PairsCard(sequence);
        foreach (int[] pair in restraints.Restraints
            .Where(restraint => restraint.Kind == RestraintKind.Distance)
            .SelectMany(restraint => restraint.Terms)
            .SelectMany(term => term.Sites.Chunk(2)))
        {
            pairs.Add(ResidueOf(pair[0]), ResidueOf(pair[1]));
        }

        return pairs.Render(violated);

        int ResidueOf(int site) => restraints.Molecule.Atoms[restraints.Sites.AtomNear(site)].Residue;
    }

    /// <summary>With a threshold of zero, the check lists every restraint that is not met in full.</summary>
    private Html Errors()
    {
        double[] errors =
        [
            .. from violation in Ensemble.Check(restraints, ensemble.Superposed, distanceThreshold: 0).Violations
            where violation.Kind == RestraintKind.Distance
            select violation.Max,
        ];
        string caption = "Each distance restraint that is not met in full, in the model where it is worst.";
        return ErrorCards.Histogram(errors, ensemble.DistanceThreshold, "Å", caption);
    }

    private Html Table() => ensemble.Violations.Count == 0 ? Html.Empty : Card.Table(
        "violations",
        "Worst violations",
        ["Restraint", "Atoms", "Limits", "Models", "Mean", "Largest"],
        ensemble.Violations.Take(ErrorCards.MaxListed).Select(RowOf),
        $"{Math.Min(ensemble.Violations.Count, ErrorCards.MaxListed)} of the {ensemble.Violations.Count:N0} that any "
            + "model violates, those violated in the most models first.");
}
