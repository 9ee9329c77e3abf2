namespace Espalier.Proteins.Chemistry;

/// <summary>The atoms that a spectrum tells from their partners only by a stereospecific assignment.</summary>
internal static class StereoPairs
{
    /// <summary>
    /// The other proton of a CH₂ or NH₂ group, the like atom in the other of two methyl groups on one carbon, or that
    /// on the other side of a symmetric ring or a carboxylate; or −1.
    /// </summary>
    public static int PartnerOf(Molecule molecule, int atom)
    {
        (int residue, int parent, _) = molecule.Atoms[atom];
        string name = molecule.Atoms[atom].Name;
        if ((molecule.Residues[residue].Name, name) is ("PHE" or "TYR", [_, 'D' or 'E', _])
            or ("ASP", "OD1" or "OD2") or ("GLU", "OE1" or "OE2"))
        {
            return molecule.Find(residue, name[..2] + (name[2] == '1' ? '2' : '1'));
        }

        if (!molecule.Atoms[atom].IsHydrogen || parent < 0)
        {
            return OtherMethylOf(molecule, atom);
        }

        int[] protons = ProtonsOn(molecule, parent);
        if (protons.Length == 2)
        {
            return protons[0] + protons[1] - atom;
        }

        int methyl = OtherMethylOf(molecule, parent);
        return methyl < 0 ? -1 : ProtonsOn(molecule, methyl)[Array.IndexOf(protons, atom)];
    }

    public static int[] ProtonsOn(Molecule molecule, int atom) =>
        [.. molecule.NeighboursOf(atom).Where(neighbour => molecule.Atoms[neighbour].IsHydrogen)];

    private static int OtherMethylOf(Molecule molecule, int carbon)
    {
        int parent = molecule.Atoms[carbon].Parent;
        int[] methyls = parent < 0 ? [] : [.. molecule.NeighboursOf(parent).Where(IsMethyl)];
        return methyls.Length == 2 && methyls.Contains(carbon) ? methyls[0] + methyls[1] - carbon : -1;

        bool IsMethyl(int atom) => molecule.Atoms[atom].Element == 'C' && ProtonsOn(molecule, atom).Length == 3;
    }
}
