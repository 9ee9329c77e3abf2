using Espalier.Formats.Restraints.Drafts;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints.Resolution;

/// <summary>
/// Makes the molecule from the sequence and its links. Most formats cannot state disulfides, bonds to metals, cis
/// peptides or protonation, so these are also taken from restraints that leave no doubt.
/// </summary>
internal sealed class MoleculeBuilder(Draft draft, ResidueList built, SequenceIndex sequence, ResolveOptions options)
{
    /// <summary>Only a bond brings two sulfur atoms this near, in ångströms.</summary>
    private const double MaxDisulfideLength = 2.6;

    /// <summary>Across a trans peptide bond, two alpha protons are never nearer than about 4.3 Å.</summary>
    private const double CisAlphaProtons = 3.6;

    /// <summary>A limit that is no further above the usual bond to a metal, in ångströms, means that bond.</summary>
    private const double MetalSlack = 0.5;

    private readonly List<Residue> residues = built.Residues;
    private readonly List<(int Residue, string Atom, int Other, string OtherAtom)> links = [];

    public Molecule Build()
    {
        built.Rings.ForEach(ring => AddPeptide(ring.Last, ring.First));
        draft.Links.ForEach(link => AddLink(link.Place, link.First, link.Second));
        foreach (DraftRestraint restraint in draft.Lists.Where(list => list.Kind != RestraintKind.Rdc)
            .SelectMany(list => list.Restraints))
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

        if (options.Model is null)
        {
            OpenValences();
            WarnOfLoneCysteines();
        }

        return new Molecule([.. residues.Select(r => r.Has("OXT") ? r : r with { HasCarboxyl = false })], links);
    }

    private void AddLink(Place place, AtomQuery first, AtomQuery second)
    {
        int a = sequence.Find(first), b = sequence.Find(second);
        switch (first.Name, second.Name)
        {
            case var _ when a == SequenceIndex.NotBuilt || b == SequenceIndex.NotBuilt:
                // The warning of its residue covers it.
                break;
            case var _ when a < 0 || b < 0:
                draft.Warnings.Add($"{place}: the link from {first} to {second} names an unknown residue");
                break;
            case ("SG", "SG") when AreCysteines(a, b):
                AddDisulfide(a, b);
                break;
            case ("C", "N") or ("N", "C") when (first.Name == "C" ? AddPeptide(a, b) : AddPeptide(b, a)):
                break;
            case (string atom, string other) when !options.IsForFormat1:
                Join(a, atom, b, other);
                break;
            default:
                draft.Warnings.Add($"{place}: the link from {first} to {second} is left out");
                break;
        }
    }

    /// <summary>Returns whether the bond is new, and none that the sequence implies.</summary>
    private bool Join(int a, string atom, int b, string other)
    {
        if (a > b)
        {
            return Join(b, other, a, atom);
        }

        bool isOfChain = Follows(a, b) && atom == TailOf(a) && other is "N" or "P";
        if (isOfChain || links.Contains((a, atom, b, other)) || links.Contains((b, other, a, atom)))
        {
            return false;
        }

        links.Add((a, atom, b, other));
        return true;
    }

    private string TailOf(int residue) => residues[residue].Component is Component own ? own.Atoms[own.Tail].Name : "C";

    private void OpenValences()
    {
        foreach ((int a, string atom, int b, string other) in links)
        {
            residues[a] = Valences.Open(residues[a], atom, IsMetal(b, other));
            residues[b] = Valences.Open(residues[b], other, IsMetal(a, atom));
        }

        bool IsMetal(int residue, string name) =>
            residues[residue].Component?.Atoms.Any(atom => atom.Name == name && Elements.IsMetal(atom.Element)) == true;
    }

    private bool AreCysteines(int a, int b) => a != b && residues[a].Name == "CYS" && residues[b].Name == "CYS";

    /// <summary>Returns whether the bond is new.</summary>
    private bool AddDisulfide(int a, int b)
    {
        residues[a] = residues[a].With("-HG");
        residues[b] = residues[b].With("-HG");
        return Join(a, "SG", b, "SG");
    }

    /// <summary>Returns whether the two are now joined.</summary>
    private bool AddPeptide(int last, int first)
    {
        if (last != first && IsFreeEnd(last) && IsFreeStart(first))
        {
            residues[last] = residues[last] with { HasCarboxyl = false };
            residues[first] = residues[first] with { HasAmine = false, HasLinkedAmide = true };
            links.Add((last, "C", first, "N"));
        }

        return Follows(last, first) || links.Contains((last, "C", first, "N"));
    }

    private bool Follows(int before, int after) =>
        after == before + 1 && after < residues.Count && !residues[after].StartsChain;

    private bool IsFreeStart(int residue) => residues[residue] is { StartsChain: true, HasLinkedAmide: false };

    private bool IsFreeEnd(int residue) =>
        !Follows(residue, residue + 1) && !links.Exists(link => (link.Residue, link.Atom) == (residue, "C"));

    /// <summary>Gives a residue a proton or a terminal atom that a restraint names.</summary>
    private void Protonate(AtomQuery query)
    {
        if (query.Name is not ("HE2" or "HD2" or "H1" or "H2" or "H3" or "H%" or "OXT")
            || sequence.Find(query) is not (int i and >= 0)
            || residues[i].Component is not null)
        {
            return;
        }

        Residue residue = residues[i];
        residues[i] = query.Name switch
        {
            "OXT" => residue with { HasCarboxyl = IsFreeEnd(i) },
            [_, _] => residue with { HasAmine = IsFreeStart(i) },
            string name when AminoAcids.IsOptional(residue.Name, name) && !residue.Has(name) =>
                residue.With($"+{name}"),
            _ => residue,
        };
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
        else if (atoms.Length == 2 && options.Model is null)
        {
            InferLigand(place, row, owners[0], owners[1], atoms[1].Name);
            InferLigand(place, row, owners[1], owners[0], atoms[0].Name);
        }

        static bool IsNearZero(double? degrees) =>
            degrees is double value && Math.Abs(Math.IEEERemainder(value, 360)) < 90;
    }

    private void InferLigand(Place place, DraftRow row, int ion, int residue, string? name)
    {
        if (residues[ion].Component?.Atoms is [ComponentAtom metal] && Elements.IsMetal(metal.Element)
            && name is ['N' or 'O' or 'S', ..] && name.All(char.IsAsciiLetterOrDigit)
            && row.Upper <= Elements.BondLength(metal.Element, name[..1]) + MetalSlack
            && Join(ion, metal.Name, residue, name))
        {
            draft.Warnings.Add($"{place}: this restraint binds {residues[ion]} to {residues[residue]} {name}");
        }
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
