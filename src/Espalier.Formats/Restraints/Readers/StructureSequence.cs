using Espalier.Formats.Restraints.Drafts;
using Espalier.Numerics;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints.Readers;

/// <summary>Takes the sequence, the chains and the links of a molecule from the first model of a structure.</summary>
internal static class StructureSequence
{
    /// <summary>In degrees.</summary>
    private const double MaxCisTwist = 30;

    public static void Read(MolecularStructure structure, string file, Draft draft)
    {
        var place = new Place(file, 0);
        Atom[][] residues =
        [
            .. from atom in structure.Models[0]
               group atom by atom.Residue into atoms
               select atoms.Where(atom => atom.ResidueName == atoms.First().ResidueName).ToArray(),
        ];
        foreach (Atom[][] chain in residues.GroupBy(atoms => atoms[0].Residue.Chain).Select(chain => chain.ToArray()))
        {
            bool[] isJoined = [false, .. chain.Zip(chain[1..], AreJoined), false];
            for (int i = 0; i < chain.Length; i++)
            {
                (ResidueId id, string name, _, _, _, _) = chain[i][0];
                draft.Sequence.Add(new SequenceEntry(place, id.Chain, CodeOf(id), name)
                {
                    Linking = LinkingOf(chain[i], isJoined[i], isJoined[i + 1], isFirst: i == 0),
                    Variant = VariantOf(chain[i]),
                    IsCis = isJoined[i] && name == "PRO" && IsCis(chain[i - 1], chain[i]),
                    OtherChainName = chain[i][0].LabelChain,
                    Atoms = chain[i],
                });
            }
        }

        Atom[] heavy =
        [
            .. residues.Where(atoms => !IsWater(atoms[0].ResidueName)).SelectMany(atoms => atoms)
                .Where(atom => Elements.Of(atom) is not ("H" or null)),
        ];
        draft.Links.AddRange(
            from bond in Elements.BondsAmong(heavy)
            let first = heavy[bond.First]
            let second = heavy[bond.Second]
            where first.Residue != second.Residue && IsLink(first, second)
            select new DraftLink(place, QueryOf(first), QueryOf(second)));
    }

    public static bool IsWater(string name) => name is "HOH" or "WAT" or "DOD" or "SOL" or "TIP" or "TIP3";

    private static string CodeOf(ResidueId id) => $"{id.Number}{id.InsertionCode}";

    private static AtomQuery QueryOf(Atom atom) => new(atom.Residue.Chain, CodeOf(atom.Residue), null, atom.Name);

    private static bool IsStandard(Atom atom) => AminoAcids.Identify(atom.ResidueName) is not null;

    /// <summary>Two amino acids that touch in any other way more likely clash.</summary>
    private static bool IsLink(Atom a, Atom b) => !IsStandard(a) || !IsStandard(b)
        || (a.Name, b.Name) is ("SG", "SG")
        || ((a.Name, b.Name) is ("N", "C") && Math.Abs((long)a.Residue.Number - b.Residue.Number) > 1);

    private static Vector3D? Find(Atom[] atoms, params string[] names) =>
        Array.FindIndex(atoms, atom => names.Contains(atom.Name)) is int at and >= 0
            ? new Vector3D(atoms[at].X, atoms[at].Y, atoms[at].Z)
            : null;

    /// <summary>By the bond, or for amino acids by their numbers, since a model may be strained or a trace.</summary>
    private static bool AreJoined(Atom[] before, Atom[] after) =>
        (Find(before, "C") - Find(after, "N"))?.Length < 2
        || (Find(before, "O3'") - Find(after, "P"))?.Length < 2
        || (IsStandard(before[0]) && IsStandard(after[0])
            && after[0].Residue.Number - (long)before[0].Residue.Number is 0 or 1
            && Find(before, "OXT", "OT2") is null);

    /// <summary>A residue beside a gap, or with an amide's one proton, is no terminus.</summary>
    private static string LinkingOf(Atom[] atoms, bool isJoinedBefore, bool isJoinedAfter, bool isFirst)
    {
        bool hasAmide = Find(atoms, "H", "HN") is not null && Find(atoms, "H2", "HT2", "2H") is null;
        bool isStart = !isJoinedBefore && !hasAmide && (isFirst || Find(atoms, "H2", "HT2", "2H") is not null);
        return (isJoinedBefore, isJoinedAfter) switch
        {
            (false, false) => "single",
            (_, true) => isStart ? "start" : "middle",
            _ => Find(atoms, "OXT", "OT2") is null ? "break" : "end",
        };
    }

    private static string? VariantOf(Atom[] atoms) => AminoAcids.Identify(atoms[0].ResidueName)?.Name switch
    {
        "HIS" when Find(atoms, "HE2") is not null => Find(atoms, "HD1") is null ? "-HD1,+HE2" : "+HE2",
        "GLU" when Find(atoms, "HE2") is not null => "+HE2",
        "ASP" when Find(atoms, "HD2") is not null => "+HD2",
        _ => null,
    };

    private static bool IsCis(Atom[] before, Atom[] after) =>
        (Find(before, "CA"), Find(before, "C"), Find(after, "N"), Find(after, "CA")) is ({ } a, { } b, { } c, { } d)
        && Math.Abs(double.RadiansToDegrees(Vector3D.Torsion(a, b, c, d))) < MaxCisTwist;
}
