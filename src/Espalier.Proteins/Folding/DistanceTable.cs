using Espalier.Proteins.Restraints;

namespace Espalier.Proteins.Folding;

/// <summary>
/// Distance restraints laid out for SIMD. Their terms are sorted by number of pairs and cut into batches of eight, so
/// that each lane sums one term, and a row holds one pair of every term in its batch. Threads share it.
/// </summary>
internal sealed class DistanceTable
{
    public const int Lanes = 8;

    /// <summary>No distance in a protein is this long, and its sixth power still fits in a float.</summary>
    public const float Far = 1e4f;

    /// <summary>Limits up to this are tight already, and are not pulled on.</summary>
    private const double ShortestPulled = 3.4;

    public DistanceTable(IReadOnlyList<Restraint> restraints, SiteTable sites)
    {
        Sites = sites;
        Terms = [.. restraints.SelectMany(restraint => restraint.Terms).OrderBy(term => term.Sites.Length)];
        Term[][] batches = [.. Terms.Chunk(Lanes)];
        RowCounts = Array.ConvertAll(batches, batch => batch[^1].Sites.Length / 2);
        Rows = [.. batches.SelectMany(RowsOf)];
        Lower = Column(term => term.Lower);
        Upper = Column(term => term.Upper);
        PullStart = Column(term => term.Upper > ShortestPulled ? Math.Max(0.75 * term.Upper, term.Lower) : Far);

        Dictionary<Term, int> indexOf = new(ReferenceEqualityComparer.Instance);
        Array.ForEach(Terms, term => indexOf.Add(term, indexOf.Count));
        Choices = [.. restraints.Where(restraint => restraint.Alternatives.Length > 1).Select(restraint =>
            Array.ConvertAll(restraint.Alternatives, terms => Array.ConvertAll(terms, term => indexOf[term])))];
        ILookup<int, int> users = Terms
            .SelectMany(term => term.Sites.Select(sites.ChoiceOf).Distinct(), (term, choice) => (term, choice))
            .ToLookup(use => use.choice, use => indexOf[use.term]);
        TermsOfStereoPair = [.. Enumerable.Range(0, sites.ChoiceCount).Select(choice => users[choice].ToArray())];
    }

    public SiteTable Sites { get; }

    public Term[] Terms { get; }

    /// <summary>The number of rows in each batch.</summary>
    public int[] RowCounts { get; }

    /// <summary>
    /// Eight pairs of sites a row. An empty lane pairs site 0 with one more site, which lies far away.
    /// </summary>
    public int[] Rows { get; }

    public float[] Lower { get; }

    public float[] Upper { get; }

    /// <summary>The distance above which a term is pulled on weakly: an NOE is usually well inside its limit.</summary>
    public float[] PullStart { get; }

    /// <summary>For each restraint that has alternatives, the terms of each.</summary>
    public int[][][] Choices { get; }

    public int[][] TermsOfStereoPair { get; }

    private IEnumerable<int> RowsOf(Term[] batch)
    {
        for (int row = 0; 2 * row < batch[^1].Sites.Length; row++)
        {
            for (int lane = 0; lane < Lanes; lane++)
            {
                bool isFilled = lane < batch.Length && 2 * row < batch[lane].Sites.Length;
                yield return isFilled ? batch[lane].Sites[2 * row] : 0;
                yield return isFilled ? batch[lane].Sites[2 * row + 1] : Sites.Count;
            }
        }
    }

    private float[] Column(Func<Term, double> valueOf) =>
    [
        .. Terms.Select(term => (float)Math.Min(valueOf(term), Far)),
        .. new float[RowCounts.Length * Lanes - Terms.Length],
    ];
}
