using Espalier.Formats.Restraints.Drafts;
using Espalier.Proteins.Chemistry;
using Espalier.Proteins.Restraints;

namespace Espalier.Formats.Restraints.Resolution;

/// <summary>Finds the atoms, or the sites, that the end of a restraint means.</summary>
internal sealed class AtomSelector(Molecule molecule, SequenceIndex sequence, SiteTable sites)
{
    public const string UnknownResidue = "a residue that is not in the sequence, or has another name there";
    public const string UnknownAtom = "an atom that its residue does not have";
    public const string NoChain = "a residue number that several chains have, and no chain";
    public const string LeftOut = "an atom of a residue that is left out";

    private const int MaxNameLength = 12;

    private readonly Dictionary<(int Residue, string Name, Dialect Dialect, bool AreSites), int[]> named = [];
    private readonly Dictionary<AtomQuery, int[]> searched = [];

    /// <summary>The sites for a distance, or else the atoms. None if there is a flaw.</summary>
    public int[] Select(AtomQuery[] end, Dialect dialect, bool isOfDistance, out Flaw? flaw)
    {
        flaw = null;
        List<int> found = [];
        foreach (AtomQuery query in end)
        {
            if (dialect == Dialect.Xplor && (query.IsSearch || query.Conditions.Length > 0))
            {
                found.AddRange(Search(query));
                continue;
            }

            // In XPLOR, what names no chain means all. Only a distance has a meaning for that: any of them.
            int[] residues = sequence.FindAll(query);
            string? reason = residues switch
            {
                [] => UnknownResidue,
                [_, _, ..] when dialect != Dialect.Xplor || !isOfDistance => NoChain,
                [SequenceIndex.NotBuilt] => LeftOut,
                _ => null,
            };
            if (reason is not null)
            {
                flaw = new Flaw(reason, $"{query}");
                return [];
            }

            string? name = query.Name ?? (dialect == Dialect.Xplor ? "*" : null);
            found.AddRange(residues.Where(r => r >= 0).SelectMany(r => Named(r, name, dialect, isOfDistance)));
        }

        flaw = found.Count > 0 ? null : new Flaw(UnknownAtom, $"{end[0]}");
        return [.. found.Distinct()];
    }

    /// <summary>Whether a residue has an atom of some name.</summary>
    public bool Has(int residue, string? name, Dialect dialect) =>
        Named(residue, name, dialect, areSites: false).Length > 0;

    private static bool Fits(string? pattern, string text) => pattern is null || AtomNames.Fits(pattern, text);

    private int[] Named(int residue, string? name, Dialect dialect, bool areSites)
    {
        if (name is not { Length: > 0 and <= MaxNameLength })
        {
            return [];
        }

        if (!named.TryGetValue((residue, name, dialect, areSites), out int[]? found))
        {
            // Capitals, except for the x or y of a stereo pair.
            string spelling = name.ToUpperInvariant();
            if (molecule.Find(residue, spelling) < 0)
            {
                spelling = spelling is "OXT" or "HXT" ? spelling : spelling.Replace('X', 'x').Replace('Y', 'y');
            }

            found = areSites
                ? sites.Select(residue, spelling, dialect)
                : AtomNames.Select(molecule, residue, spelling, dialect);
            named[(residue, name, dialect, areSites)] = found;
        }

        return found;
    }

    private int[] Search(AtomQuery query)
    {
        AtomQuery plain = query with { Conditions = [] };
        if (!searched.TryGetValue(plain, out int[]? atoms))
        {
            atoms = query.Name?.Length > MaxNameLength ? [] : [.. ResiduesOf(plain).SelectMany(AtomsOf)];
            searched[plain] = atoms;
        }

        return query.Conditions.Aggregate(atoms, Meeting);

        IEnumerable<int> AtomsOf(int residue) =>
            AtomNames.Matching(molecule, residue, query.Name ?? "*", Dialect.Xplor);
    }

    private IEnumerable<int> ResiduesOf(AtomQuery query) => !query.IsSearch
        ? sequence.FindAll(query).Where(residue => residue >= 0)
        : from candidate in molecule.Residues.Index()
          let id = candidate.Item.Id
          where Fits(sequence.ChainOf(query), id.Chain) && Fits(query.Code, $"{id.Number}{id.InsertionCode}")
          where Fits(query.ResidueName, candidate.Item.Name)
              || AminoAcids.Identify(query.ResidueName!)?.Name == candidate.Item.Name
          select candidate.Index;

    private int[] Meeting(int[] atoms, Condition condition)
    {
        IEnumerable<int> others = condition.Others.SelectMany(Search);
        HashSet<int> related = condition.Relation switch
        {
            Relation.InResidueOf =>
                [.. others.Select(atom => molecule.Atoms[atom].Residue).Distinct().SelectMany(molecule.AtomsOf)],
            Relation.BondedTo => [.. others.SelectMany(molecule.NeighboursOf)],
            _ => [.. others],
        };
        return Array.FindAll(atoms, atom => related.Contains(atom) != (condition.Relation == Relation.NotAmong));
    }
}
