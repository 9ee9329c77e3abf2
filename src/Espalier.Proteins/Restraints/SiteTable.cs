using Espalier.Proteins.Chemistry;

namespace Espalier.Proteins.Restraints;

/// <summary>
/// The ends of distances. The first sites are the atoms themselves. After them come centroids, and labels such as HBx,
/// which mean one atom or its stereo partner, according to a choice that all restraints on that pair share.
/// </summary>
internal sealed class SiteTable(Molecule molecule)
{
    private readonly List<VirtualSite> virtualSites = [];
    private readonly Dictionary<string, int> known = [];
    private readonly Dictionary<int, int> choiceOfCentre = [];

    public int AtomCount => molecule.Atoms.Count;

    public int Count => AtomCount + virtualSites.Count;

    /// <summary>The number of stereo pairs whose assignment is open.</summary>
    public int ChoiceCount => choiceOfCentre.Count;

    /// <summary>The sites from <see cref="AtomCount"/> on.</summary>
    public IReadOnlyList<VirtualSite> VirtualSites => virtualSites;

    /// <summary>The stereo pair that a site depends on, or −1.</summary>
    public int ChoiceOf(int site) => site < AtomCount ? -1 : virtualSites[site - AtomCount].Choice;

    /// <summary>An atom at or beside a site.</summary>
    public int AtomNear(int site) => site < AtomCount ? site : virtualSites[site - AtomCount].Atoms[0];

    /// <summary>The sites that a name stands for; none if it means nothing in this residue.</summary>
    public int[] Select(int residue, string name, Dialect dialect)
    {
        if (name.AsSpan().IndexOfAny('x', 'y') is int mark and >= 0)
        {
            int[][] partners = [.. "123"
                .Select(digit => name[..mark] + digit + name[(mark + 1)..])
                .Select(numbered => AtomNames.Select(molecule, residue, numbered, dialect))
                .Where(atoms => atoms.Length > 0)
                .DistinctBy(atoms => atoms[0])
                .OrderBy(atoms => atoms[0])];
            if (partners is [int[] first, int[] second] && first.Length == second.Length)
            {
                return name[mark] == 'x' ? Labels(first, second) : Labels(second, first);
            }
        }

        int[] atoms = AtomNames.Select(molecule, residue, name, dialect);
        bool isCentroid = dialect == Dialect.Nef && AtomNames.IsPseudoatom(name) && atoms.Length > 1;
        return isCentroid ? [Intern(new VirtualSite(atoms, atoms, -1))] : atoms;
    }

    /// <summary>The same sites, with a label for each atom whose stereo partner is not among them.</summary>
    public int[] Floating(int[] sites) => Array.ConvertAll(sites, site =>
        site < AtomCount && StereoPairs.PartnerOf(molecule, site) is int partner and >= 0 && !sites.Contains(partner)
            ? Labels([site], [partner])[0]
            : site);

    private int[] Labels(int[] atoms, int[] partners)
    {
        // Pairs that branch from one atom swap together, as valine's CGx does with its HGx%.
        int centre = atoms[0];
        for (int other = partners[0]; centre != other;)
        {
            int later = Math.Max(centre, other);
            other = Math.Min(centre, other);
            centre = molecule.Atoms[later].Parent;
        }

        choiceOfCentre.TryAdd(centre, choiceOfCentre.Count);
        return [.. atoms.Zip(partners, (atom, partner) => Intern(new([atom], [partner], choiceOfCentre[centre])))];
    }

    private int Intern(VirtualSite site)
    {
        string key = $"{string.Join(' ', site.Atoms)}/{site.Choice}";
        if (known.TryAdd(key, Count))
        {
            virtualSites.Add(site);
        }

        return known[key];
    }
}

/// <summary>The mean of some atoms, or of others if its stereo pair is swapped. A centroid's choice is −1.</summary>
internal sealed record VirtualSite(int[] Atoms, int[] Swapped, int Choice)
{
    public int[] AtomsUnder(ReadOnlySpan<bool> swaps) => Choice >= 0 && swaps[Choice] ? Swapped : Atoms;
}
