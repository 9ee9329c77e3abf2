using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints;

/// <summary>
/// Makes the molecule from the sequence and its links. Most formats cannot state disulfides, cis peptides or
/// protonation, so these are also taken from restraints that leave no doubt.
/// </summary>
internal sealed class MoleculeBuilder(Draft draft, SequenceIndex sequence)
{
    /// <summary>Only a bond brings two sulfur atoms this near, in ångströms.</summary>
    private const double MaxDisulfideLength = 2.6;

    /// <summary>Across a trans peptide bond, two alpha protons are never nearer than about 4.3 Å.</summary>
    private const double CisAlphaProtons = 3.6;

    private readonly List<Residue> residues = sequence.Residues;
    private readonly List<(int Residue, string Atom, int Other, string OtherAtom)> links = [];

    public Molecule Build()
    {
        sequence.Rings.ForEach(ring => AddPeptide(ring.Last, ring.First));
        draft.Links.ForEach(link => AddLink(link.Place, link.First, link.Second));
        foreach (DraftRestraint restraint in draft.Lists.SelectMany(list => list.Restraints))
        {
            foreach (AtomQuery query in restraint.Rows.SelectMany(row => row.Ends).SelectMany(end => end))
            {
                Protonate(query);
            }

            if (restraint.Rows is [{ Weight: > 0 } row] && row.Ends.All(end => end.Length == 1))
            {
                Infer(restraint.Place, row, Array.ConvertAll(row.Ends, end => end[0]));
            }
        }

        WarnOfLoneCysteines();
        return new Molecule([.. residues.Select(r => r.Has("OXT") ? r : r with { HasCarboxyl = false })], links);
    }

    private void AddLink(Place place, AtomQuery first, AtomQuery second)
    {
        int a = sequence.Find(first), b = sequence.Find(second);
        if (a == SequenceIndex.Unknown || b == SequenceIndex.Unknown)
        {
            throw place.Error($"the link from {first} to {second} names a residue that is not in the sequence");
        }

        switch (first.Name, second.Name)
        {
            case var _ when a == SequenceIndex.NotBuilt || b == SequenceIndex.NotBuilt:
                draft.Warnings.Add($"{place}: the link from {first} to {second} is left out with its ligand");
                break;
            case ("SG", "SG") when AreCysteines(a, b):
                AddDisulfide(a, b);
                break;
            case ("C", "N") or ("N", "C") when (first.Name == "C" ? AddPeptide(a, b) : AddPeptide(b, a)):
                break;
            default:
                throw place.Error($"cannot build the link from {first} to {second}: "
                    + "only disulfides, and peptide bonds between free ends, are known");
        }
    }

    private bool AreCysteines(int a, int b) => a != b && residues[a].Name == "CYS" && residues[b].Name == "CYS";

    /// <summary>Returns whether the bond is new.</summary>
    private bool AddDisulfide(int a, int b)
    {
        (int, string, int, string) link = (Math.Min(a, b), "SG", Math.Max(a, b), "SG");
        if (links.Contains(link))
        {
            return false;
        }

        links.Add(link);
        residues[a] = residues[a].With("-HG");
        residues[b] = residues[b].With("-HG");
        return true;
    }

    /// <summary>Returns whether the two are now joined.</summary>
    private bool AddPeptide(int last, int first)
    {
        if (last != first && residues[last].HasCarboxyl && residues[first].HasAmine)
        {
            residues[last] = residues[last] with { HasCarboxyl = false };
            residues[first] = residues[first] with { HasAmine = false };
            links.Add((last, "C", first, "N"));
        }

        return Follows(last, first) || links.Contains((last, "C", first, "N"));
    }

    private bool Follows(int before, int after) => after == before + 1 && !residues[after].StartsChain;

    private void Protonate(AtomQuery query)
    {
        if (query.Name is "HE2" or "HD2" && sequence.Find(query) is int i and >= 0
            && AminoAcids.IsOptional(residues[i].Name, query.Name) && !residues[i].Has(query.Name))
        {
            residues[i] = residues[i].With("+" + query.Name);
        }
    }

    private void Infer(Place place, DraftRow row, AtomQuery[] atoms)
    {
        int[] owners = Array.ConvertAll(atoms, sequence.Find);
        if (owners.Length < 2 || owners.Min() < 0)
        {
            return;
        }

        int low = owners.Min(), high = owners.Max();
        bool showsCis = Array.ConvertAll(atoms, atom => atom.Name) switch
        {
            ["CA", "C", "N", "CA"] or ["CA", "N", "C", "CA"] => IsNearZero(row.Lower) && IsNearZero(row.Upper)
                && (row.Upper - row.Lower + 720) % 360 < 180 && row.Upper - row.Lower < 360,
            [['H', 'A', ..], ['H', 'A', ..]] => residues[high].Name == "PRO" && row.Upper <= CisAlphaProtons,
            _ => false,
        };
        if (showsCis && Follows(low, high) && !residues[high].IsCis)
        {
            residues[high] = residues[high] with { IsCis = true };
            draft.Warnings.Add($"{place}: this restraint makes the peptide bond before {residues[high]} cis");
        }
        else if (atoms is [{ Name: "SG" }, { Name: "SG" }] && row.Upper <= MaxDisulfideLength
            && AreCysteines(low, high) && AddDisulfide(low, high))
        {
            draft.Warnings.Add($"{place}: this restraint makes a disulfide of {residues[low]} and {residues[high]}");
        }

        static bool IsNearZero(double? degrees) =>
            degrees is double value && Math.Abs(Math.IEEERemainder(value, 360)) < 90;
    }

    private void WarnOfLoneCysteines()
    {
        foreach ((int i, Residue residue) in residues.Index())
        {
            if (residue.Name == "CYS" && !residue.Has("HG")
                && !links.Exists(link => link.Residue == i || link.Other == i))
            {
                draft.Warnings.Add($"{residue} has no HG, but no link or SG–SG restraint gives it a partner");
            }
        }
    }
}
