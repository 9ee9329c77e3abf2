namespace Espalier.Proteins.Chemistry;

/// <summary>Whose wildcards a name uses.</summary>
internal enum Dialect
{
    /// <summary><c>%</c> is one or more digits, <c>*</c> any string, and <c>x</c> or <c>y</c> a digit.</summary>
    Nef,

    /// <summary>NMR-STAR and CYANA: wildcards as in NEF, but a pseudoatom stands for each of its protons.</summary>
    Iupac,

    /// <summary><c>%</c> is one character, <c>*</c> any string, <c>#</c> any number, and <c>+</c> one digit.</summary>
    Xplor,
}

/// <summary>The atoms of a residue that a name stands for, in the spellings of several programs.</summary>
internal static class AtomNames
{
    /// <summary>Matching takes time that grows fast with the wildcards.</summary>
    private const int MaxPatternLength = 12;

    public static bool IsPseudoatom(string name) => name is ['Q' or 'M', ..];

    /// <summary>The atoms that a name, a pattern or a pseudoatom covers; none if it means nothing here.</summary>
    public static int[] Select(Molecule molecule, int residue, string name, Dialect dialect)
    {
        if (molecule.Find(residue, name) is int exact and >= 0)
        {
            return [exact];
        }

        // Programs add an ion's charge to its name.
        if (molecule.AtomsOf(residue).ToArray() is [int ion] && name.StartsWith(molecule.Atoms[ion].Symbol, default))
        {
            return [ion];
        }

        if (name == "HN")
        {
            name = "H";
        }

        if (IsPseudoatom(name))
        {
            return ProtonsOf(molecule, residue, name);
        }

        int[] found = Find(molecule, residue, name) is int same and >= 0 && name == "H"
            ? [same]
            : Matching(molecule, residue, name, dialect);
        if (found.Length == 0 && name[0] == 'H' && name.All(char.IsAsciiLetterOrDigit))
        {
            // A group is often named without its last digit: HB in alanine, or H at the start of a chain.
            found = Matching(molecule, residue, name + "%", Dialect.Nef);
        }

        // Nucleotides tell two protons apart by a second prime.
        if (found.Length == 0 && name is ['H', _, 'x' or 'y'])
        {
            found = Matching(molecule, residue, name[..2] + "'*", Dialect.Nef);
        }

        return found.Length == 0 && Find(molecule, residue, name) is int old and >= 0 ? [old] : found;
    }

    /// <summary>The one atom that has this name, IUPAC's or an older one; or −1.</summary>
    public static int Find(Molecule molecule, int residue, string name)
    {
        if (!molecule.Residues[residue].IsStandard)
        {
            string own = Component.NameOf(name);
            int found = molecule.Find(residue, own);
            return found >= 0 ? found : molecule.AtomsOf(residue).FirstOrDefault(atom => IsAlso(atom, own), -1);
        }

        if (name is [>= '1' and <= '3', 'H', ..])
        {
            // Old PDB files put the digit first, and count a methylene's protons 1, 2 where IUPAC has 2, 3.
            bool isMethylene = molecule.Find(residue, name[1..] + "1") < 0;
            return molecule.Find(residue, name[1..] + (char)(name[0] + (isMethylene ? 1 : 0)));
        }

        int exact = molecule.Find(residue, name);
        return exact >= 0
            ? exact
            : molecule.AtomsOf(residue).FirstOrDefault(atom => OldName(molecule, atom) == name, -1);

        bool IsAlso(int atom, string other) => OldName(molecule, atom) == other
            || (molecule.Atoms[atom].Name, other) is ("HN", "H")
            || Nucleotides.Respell(molecule.Atoms[atom].Name) == Nucleotides.Respell(other);
    }

    /// <summary>Whether a text fits one of XPLOR's patterns, or lies in a range such as <c>4:9</c>.</summary>
    public static bool Fits(string pattern, string text)
    {
        if (pattern.Split(':') is not [string first, string last])
        {
            return pattern.Length <= MaxPatternLength && Matches(pattern, text, Dialect.Xplor);
        }

        return long.TryParse(first, out long from) && long.TryParse(last, out long to)
            ? long.TryParse(text.AsSpan(0, text.AsSpan().LastIndexOfAnyInRange('0', '9') + 1), out long number)
                && number >= from && number <= to
            : string.CompareOrdinal(text, first) >= 0 && string.CompareOrdinal(text, last) <= 0;
    }

    /// <summary>The atoms whose names fit a pattern to the letter.</summary>
    public static int[] Matching(Molecule molecule, int residue, string pattern, Dialect dialect) =>
    [
        .. molecule.AtomsOf(residue).Where(atom => dialect == Dialect.Xplor
            ? Fits(pattern, molecule.Atoms[atom].Name) || Fits(pattern, OldName(molecule, atom))
            : Matches(pattern, molecule.Atoms[atom].Name, dialect)),
    ];

    /// <summary>An atom's name in XPLOR and CHARMM.</summary>
    private static string OldName(Molecule molecule, int atom)
    {
        (int residue, int parent, AtomTemplate template) = molecule.Atoms[atom];
        return (molecule.Residues[residue].Name, template.Name) switch
        {
            (_, "H") => "HN",
            (_, "H1" or "H2" or "H3") => "HT" + template.Name[1..],
            (_, "O") => "OT1",
            (_, "OXT") => "OT2",
            ("SER" or "CYS", "HG") => "HG1",
            ("ILE", "CD1") => "CD",
            ("ILE", "HD11" or "HD12" or "HD13") => "HD" + template.Name[3..],
            (_, ['H', .., '3']) when ProtonsOn(molecule, parent) == 2 => template.Name[..^1] + "1",
            _ => template.Name,
        };
    }

    private static int ProtonsOn(Molecule molecule, int atom) =>
        atom < 0 ? 0 : StereoPairs.ProtonsOn(molecule, atom).Length;

    private static int[] ProtonsOf(Molecule molecule, int residue, string pseudoatom)
    {
        string kind = molecule.Residues[residue].Name, stem = "H" + pseudoatom.TrimStart('Q', 'M');
        string[] patterns = (kind, pseudoatom) switch
        {
            (_, "QR") => ["HD%", "HE%", "HZ"],
            ("ILE", "QG") => ["HG1%"],
            (_, [.., '\'']) => [stem + "*"],
            _ => [stem + "%"],
        };
        int[] protons = [.. patterns.SelectMany(pattern => Matching(molecule, residue, pattern, Dialect.Nef))];

        // M means a methyl group. So does threonine's QG, which leaves out the hydroxyl proton.
        return pseudoatom[0] == 'M' || kind == "THR"
            ? [.. protons.Where(atom => ProtonsOn(molecule, molecule.Atoms[atom].Parent) == 3)]
            : protons;
    }

    private static bool Matches(ReadOnlySpan<char> pattern, ReadOnlySpan<char> name, Dialect dialect)
    {
        if (pattern.IsEmpty)
        {
            return name.IsEmpty;
        }

        int digits = name.IndexOfAnyExceptInRange('0', '9') is int end and >= 0 ? end : name.Length;
        (int minLength, int maxLength) = (pattern[0], dialect) switch
        {
            ('*', _) => (0, name.Length),
            ('#', _) => (0, digits),
            ('%', Dialect.Xplor) => (1, Math.Min(1, name.Length)),
            ('%', _) => (1, digits),
            ('+' or 'x' or 'y', _) => (1, Math.Min(1, digits)),
            _ => (1, name.StartsWith(pattern[0]) ? 1 : 0),
        };
        for (int length = minLength; length <= maxLength; length++)
        {
            if (Matches(pattern[1..], name[length..], dialect))
            {
                return true;
            }
        }

        return false;
    }
}
