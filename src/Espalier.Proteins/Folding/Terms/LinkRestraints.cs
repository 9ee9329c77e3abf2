using Espalier.Numerics;
using Espalier.Proteins.Chemistry;
using Espalier.Proteins.Folding.Dynamics;
using Espalier.Proteins.Restraints;

namespace Espalier.Proteins.Folding.Terms;

/// <summary>
/// A tree cannot close a loop, so disulfides, bonds to metals, other links and loose rings are held by stiff
/// restraints: on the bond, and on the third side of the triangle at each of its angles.
/// </summary>
internal sealed class LinkRestraints(Molecule molecule, Skeleton skeleton, double weight)
{
    /// <summary>In degrees. Angles at a metal's ligands give way far more than those of covalent bonds.</summary>
    private const double Tolerance = 3, ToleranceAtMetals = 10;

    /// <summary>In degrees: the most that a torsion in a five-membered ring can be.</summary>
    private const double MaxPucker = 45;

    public IEnumerable<Restraint> All() => molecule.Spans
        .Where(span => !skeleton.AreRigid(span.First, span.Second))
        .Select(span => Distance(span.First, span.Second, span.Length - 0.02, span.Length + 0.02))
        .Concat(molecule.PuckeringRings.SelectMany(NearlyFlat))
        .Concat(molecule.Links.SelectMany(link => Of(link.First, link.Second)))
        .Concat(molecule.Links.SelectMany(link => (int[])[link.First, link.Second]).Distinct().SelectMany(AroundMetal));

    /// <summary>By distances alone, a ring may close on the wrong side of an atom, and stay so.</summary>
    private static IEnumerable<Restraint> NearlyFlat(int[] ring) =>
        from start in Enumerable.Range(0, ring.Length)
        select Dihedral([.. ring.Concat(ring).Skip(start).Take(4)], MaxPucker, centres: 0);

    private Restraint Distance(int first, int second, double lower, double upper) =>
        new("", "", RestraintKind.Distance, [[new Term([first, second], lower, upper, weight)]]);

    private static Restraint Dihedral(int[] atoms, double margin, params double[] centres) => new(
        "",
        "",
        RestraintKind.Dihedral,
        Array.ConvertAll(centres, Term[] (centre) =>
            [new(atoms, double.DegreesToRadians(centre - margin), double.DegreesToRadians(centre + margin))]));

    private static double ThirdSide(double a, double b, double degrees) =>
        Math.Sqrt(a * a + b * b - 2 * a * b * Math.Cos(double.DegreesToRadians(Math.Min(degrees, 180))));

    private IEnumerable<Restraint> Of(int first, int second)
    {
        bool isToMetal = IsMetal(first) || IsMetal(second);
        double length = LengthOf(first, second), margin = !isToMetal ? 0.01 : length < 2.38 ? 0.05 : 0.15;
        yield return Distance(first, second, length - margin, length + margin);
        foreach ((int end, int far) in ((int, int)[])[(first, second), (second, first)])
        {
            (double angle, double tolerance) = AngleAt(end, isToMetal);
            foreach (int neighbour in IsMetal(end) ? [] : Held(end))
            {
                double arm = (skeleton.AtRest[end] - skeleton.AtRest[neighbour]).Length;
                yield return Distance(
                    neighbour,
                    far,
                    ThirdSide(arm, length, angle - tolerance),
                    ThirdSide(arm, length, angle + tolerance));
            }
        }

        if (TwistOf(first, second) is Restraint twist)
        {
            yield return twist;
        }
    }

    /// <summary>A disulfide is at right angles, with either hand, and an amide is flat.</summary>
    private Restraint? TwistOf(int first, int second)
    {
        (int carbon, int nitrogen) = molecule.Atoms[first].Element == 'C' ? (first, second) : (second, first);
        if (IsAmide(carbon, nitrogen) && Outer(carbon) >= 0 && Outer(nitrogen) >= 0)
        {
            bool isCis = molecule.Atoms[nitrogen] is { Name: "N" } amide && molecule.Residues[amide.Residue].IsCis;
            return Dihedral([Outer(carbon), carbon, nitrogen, Outer(nitrogen)], margin: 5, isCis ? 0 : 180);
        }

        return (molecule.Atoms[first].Element, molecule.Atoms[second].Element) is ('S', 'S')
            && Outer(first) >= 0 && Outer(second) >= 0
                ? Dihedral([Outer(first), first, second, Outer(second)], margin: 20, 90, -90)
                : null;

        int Outer(int atom) => Held(atom).Where(other => molecule.Atoms[other].Element == 'C').DefaultIfEmpty(-1).Min();
    }

    /// <summary>
    /// Keeps a metal's ligands apart. Four around zinc and its like are at a tetrahedron's corners.
    /// Two atoms of one residue may be a chelate's, and nearer.
    /// </summary>
    private IEnumerable<Restraint> AroundMetal(int metal)
    {
        IReadOnlyList<int> ligands = IsMetal(metal) ? molecule.NeighboursOf(metal) : [];
        bool isTetrahedral = ligands.Count <= 4 && molecule.Atoms[metal].Symbol is "ZN" or "CD" or "HG" or "CO" or "FE";
        double narrowest = isTetrahedral ? 103 : ligands.Count > 6 ? 68 : 78;
        double widest = isTetrahedral && ligands.Count == 4 ? 118 : 180;
        return
            from a in ligands
            from b in ligands
            where molecule.Atoms[a].Residue < molecule.Atoms[b].Residue
            select Distance(a, b, Across(a, b, narrowest), Across(a, b, widest));

        double Across(int a, int b, double angle) => ThirdSide(LengthOf(a, metal), LengthOf(b, metal), angle);
    }

    /// <summary>The angle between a link and the other bonds at one of its ends, and how much it may give.</summary>
    private (double Angle, double Tolerance) AngleAt(int end, bool isToMetal)
    {
        double tolerance = isToMetal ? ToleranceAtMetals : Tolerance;
        return (molecule.Atoms[end].Symbol, Held(end)) switch
        {
            ("O", _) when isToMetal => (130, 45),
            ("S" or "SE", _) => (104, tolerance),
            ("O", _) => (115, tolerance),
            ("C" or "N", [int a, int b]) when AngleBetween(a, b) is double inner && (inner > 113 || IsInRing(a, b)) =>
                (180 - inner / 2, tolerance),
            ("N", [_]) => (120, tolerance),
            _ => (109.5, tolerance),
        };

        double AngleBetween(int a, int b) => double.RadiansToDegrees(Math.Acos(Math.Clamp(Arm(a).Dot(Arm(b)), -1, 1)));

        Vector3D Arm(int atom) => (skeleton.AtRest[atom] - skeleton.AtRest[end]).Normalized();

        bool IsInRing(int a, int b) => molecule.Atoms[end].Element == 'N'
            && !molecule.Atoms[a].IsHydrogen && !molecule.Atoms[b].IsHydrogen;
    }

    /// <summary>The neighbours of an atom that the tree holds at their distance.</summary>
    private int[] Held(int atom) =>
    [
        .. molecule.NeighboursOf(atom)
            .Where(other => !molecule.Links.Contains((atom, other)) && !molecule.Links.Contains((other, atom))),
    ];

    private bool IsMetal(int atom) => Elements.IsMetal(molecule.Atoms[atom].Symbol);

    private bool IsAmide(int carbon, int nitrogen) =>
        (molecule.Atoms[carbon].Element, molecule.Atoms[nitrogen].Element) is ('C', 'N')
        && Held(carbon).Any(atom => molecule.Atoms[atom].Element == 'O' && molecule.NeighboursOf(atom).Count == 1);

    private double LengthOf(int first, int second) => IsAmide(first, second) || IsAmide(second, first)
        ? AminoAcids.PeptideBond
        : Elements.BondLength(molecule.Atoms[first].Symbol, molecule.Atoms[second].Symbol);
}
