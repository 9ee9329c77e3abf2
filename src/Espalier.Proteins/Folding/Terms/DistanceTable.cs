using Espalier.Proteins.Chemistry;
using Espalier.Proteins.Restraints;

namespace Espalier.Proteins.Folding.Terms;

/// <summary>One term of a distance restraint, as the target reads it.</summary>
/// <param name="First">Its first pair.</param>
/// <param name="Count">The number of its pairs.</param>
/// <param name="Lower">Its lower limit.</param>
/// <param name="Upper">Its upper limit.</param>
/// <param name="PullStart">Above this it is pulled on weakly: an NOE is usually well inside its limit.</param>
/// <param name="Weight">Its weight.</param>
/// <param name="Separation">The most residues by which the ends of a pair are apart in the sequence.</param>
internal readonly record struct DistanceRow(
    int First, int Count, float Lower, float Upper, float PullStart, float Weight, int Separation);

/// <summary>
/// Distance restraints in flat arrays, which threads share. Terms with as many pairs lie together, so that the
/// processor can foresee the ends of their loops. A coarse table has one site for all protons of a methyl or methylene
/// group that a term names together, and so far fewer pairs. Its limits are widened to match, to about 0.2 Å.
/// </summary>
internal sealed class DistanceTable
{
    /// <summary>No distance in a molecule is this long.</summary>
    private const double Far = 1e4;

    /// <summary>Limits up to this are tight already, and are not pulled on.</summary>
    private const double ShortestPulled = 3.4;

    /// <summary>The share of its limit from which a longer distance is pulled on.</summary>
    private const double PullShare = 0.75;

    /// <summary>In Å²: how far a group's protons lie from their centroid, squared.</summary>
    private const double GroupSpread = 0.9;

    private readonly Molecule molecule;
    private readonly SiteTable given;
    private readonly bool isCoarse;
    private readonly OrderedDictionary<string, VirtualSite> sites = [];
    private readonly List<(int, int)> pairs = [];

    public DistanceTable(IEnumerable<Restraint> restraints, Molecule molecule, SiteTable given, bool isCoarse)
    {
        this.molecule = molecule;
        this.given = given;
        this.isCoarse = isCoarse;
        ILookup<bool, Restraint> byChoice = restraints.ToLookup(restraint => restraint.Alternatives.Length > 1);
        List<DistanceRow> rows =
        [
            .. from term in byChoice[false].SelectMany(restraint => restraint.Terms)
               let ends = PairsOf(term)
               orderby ends.Length, term.Sites.Min(given.AtomNear)
               select Add(term, ends),
        ];
        PlainCount = rows.Count;
        SingleCount = rows.Count(row => row.Count == 1);
        Choices = [.. byChoice[true].Select(one =>
            Array.ConvertAll(one.Alternatives, all => Array.ConvertAll(all, Append)))];
        Rows = [.. rows];
        Pairs = [.. pairs];
        Sites = [.. sites.Values];
        RowsOfStereoPair = ByStereoPair(rows.Count, row =>
            from pair in Pairs.Skip(Rows[row].First).Take(Rows[row].Count)
            from site in (int[])[pair.A, pair.B]
            where site >= AtomCount
            select Sites[site - AtomCount].Choice);
        SitesOfStereoPair = ByStereoPair(Sites.Length, site => [Sites[site].Choice]);

        int Append(Term term)
        {
            rows.Add(Add(term, PairsOf(term)));
            return rows.Count - 1;
        }
    }

    public int AtomCount => given.AtomCount;

    /// <summary>The ends from <see cref="AtomCount"/> on.</summary>
    public VirtualSite[] Sites { get; }

    /// <summary>First come those that must hold, and then those of restraints with alternatives.</summary>
    public DistanceRow[] Rows { get; }

    /// <summary>The number of rows at the start that have one pair.</summary>
    public int SingleCount { get; }

    public int PlainCount { get; }

    public (int A, int B)[] Pairs { get; }

    /// <summary>For each restraint that has alternatives, the rows of each.</summary>
    public int[][][] Choices { get; }

    public int[][] RowsOfStereoPair { get; }

    public int[][] SitesOfStereoPair { get; }

    private int[][] ByStereoPair(int count, Func<int, IEnumerable<int>> pairsOf)
    {
        ILookup<int, int> users = Enumerable.Range(0, count)
            .SelectMany(user => pairsOf(user).Distinct(), (user, pair) => (user, pair))
            .ToLookup(use => use.pair, use => use.user);
        return [.. Enumerable.Range(0, given.ChoiceCount).Select(pair => users[pair].ToArray())];
    }

    private DistanceRow Add(Term term, (int A, int B)[] ends)
    {
        // Each pair stands for several, and the nearer of those count for more than the further.
        double merged = term.Sites.Length / 2.0 / ends.Length, spread = merged > 3 ? 2 : merged > 1 ? 1 : 0;
        double pullStart = term.Upper > ShortestPulled ? Math.Max(PullShare * term.Upper, term.Lower) : Far;
        int separation = term.Sites.Chunk(2).Max(pair => Math.Abs(AtomOf(pair[0]).Residue - AtomOf(pair[1]).Residue));
        pairs.AddRange(ends);
        return new DistanceRow(
            pairs.Count - ends.Length,
            ends.Length,
            Limit(term.Lower, allowance: 0),
            Limit(term.Upper, spread * GroupSpread),
            Limit(pullStart, spread * GroupSpread),
            (float)term.Weight,
            separation);

        float Limit(double limit, double allowance)
        {
            double each = Math.Min(limit, Far) * Math.Pow(merged, 1.0 / 6);
            return (float)(each + allowance / Math.Max(each, 2));
        }
    }

    private (int A, int B)[] PairsOf(Term term)
    {
        int[] firsts = [.. term.Sites.Where((_, i) => i % 2 == 0).Distinct()];
        int[] seconds = [.. term.Sites.Where((_, i) => i % 2 == 1).Distinct()];
        return [.. term.Sites.Chunk(2).Select(pair => (SiteOf(pair[0], firsts), SiteOf(pair[1], seconds))).Distinct()];
    }

    /// <summary>Our own site for one of the given ones, or for its group among a term's ends.</summary>
    private int SiteOf(int site, int[] ends)
    {
        int[] group = isCoarse && ends.Length <= 64 && AtomOf(site).IsHydrogen
            ? Array.FindAll(ends, end => AtomOf(end).IsHydrogen && AtomOf(end).Parent == AtomOf(site).Parent
                && given.ChoiceOf(end) == given.ChoiceOf(site))
            : [site];
        if (group is [int only] && only < AtomCount)
        {
            return only;
        }

        VirtualSite[] members = [.. group.Order().Select(one =>
            one < AtomCount ? new VirtualSite([one], [one], -1) : given.VirtualSites[one - AtomCount])];
        string key = string.Join(' ', group.Order());
        sites.TryAdd(key, new VirtualSite(
            [.. members.SelectMany(one => one.Atoms)], [.. members.SelectMany(one => one.Swapped)], members[0].Choice));
        return AtomCount + sites.IndexOf(key);
    }

    private MoleculeAtom AtomOf(int site) => molecule.Atoms[given.AtomNear(site)];
}
