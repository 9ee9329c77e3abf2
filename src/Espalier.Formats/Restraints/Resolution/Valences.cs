using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints.Resolution;

/// <summary>Takes from a residue whatever gives way to a link, unless its variant has done so.</summary>
internal static class Valences
{
    public static Residue Open(Residue residue, string atom, bool isToMetal) => residue.Component switch
    {
        null => OpenAminoAcid(residue, atom, isToMetal),
        { Id: null } component when component.Find(atom) is int at and >= 0 => Open(residue, component, at, isToMetal),
        _ => residue,
    };

    /// <summary>A metal displaces only the proton of an acid or a thiol.</summary>
    private static Residue Open(Residue residue, Component component, int atom, bool isToMetal)
    {
        int leaving = component.LeavingFrom(atom);
        bool stays = leaving < 0
            || component.NeighboursOf(atom).Any(other => !residue.Has(component.Atoms[other].Name))
            || (isToMetal && !(component.Atoms[atom].Element is "O" or "S" && component.Atoms[leaving].IsHydrogen));
        return stays ? residue : residue.With($"-{component.Atoms[leaving].Name}");
    }

    private static Residue OpenAminoAcid(Residue residue, string atom, bool isToMetal) =>
        (CommonResidues.NaturalOf(residue.Name) ?? residue.Name, atom, isToMetal) switch
        {
            (_, "N", true) => residue.With(residue.HasAmine ? "-H3" : "-H"),
            (_, "N", false) when residue.StartsChain => residue with { HasAmine = false, HasLinkedAmide = true },
            (_, "C", false) => residue with { HasCarboxyl = false },
            ("HIS", "ND1", _) => residue.With(residue.HasLinkedSideChain ? "-HD1" : "-HD1,+HE2") with
            {
                HasLinkedSideChain = true,
            },
            ("HIS", "NE2", _) => residue.With("-HE2") with { HasLinkedSideChain = true },
            ("LYS", "NZ", false) => residue.With("+HZ1,-HZ2,-HZ3") with { HasLinkedSideChain = true },
            ("ASP", "CG", false) => residue.With("-OD2,-HD2"),
            ("GLU", "CD", false) => residue.With("-OE2,-HE2"),
            ("ASN", "CG", false) => residue.With("-ND2,-HD21,-HD22"),
            ("GLN", "CD", false) => residue.With("-NE2,-HE21,-HE22"),
            (_, not "SG", true) => residue,
            _ => WithoutLastProton(residue, atom),
        };

    private static Residue WithoutLastProton(Residue residue, string atom)
    {
        List<AtomTemplate> protons = CommonResidues.TemplateOf(residue with { Variant = "" }).Atoms
            .FindAll(other => other.Parent == atom && other.Name[0] == 'H');
        return protons.Count > 0 && protons.TrueForAll(proton => residue.Has(proton.Name))
            ? residue.With($"-{protons[^1].Name}")
            : residue;
    }
}
