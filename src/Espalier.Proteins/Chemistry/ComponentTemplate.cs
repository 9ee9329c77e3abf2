using Espalier.Numerics;

namespace Espalier.Proteins.Chemistry;

/// <summary>
/// Measures a component into the template of a residue: a tree of bonds from its head, with the lengths, angles and
/// fixed torsions that it has. The torsions of bonds that can turn are dropped, so nothing of its conformation is kept.
/// </summary>
internal sealed class ComponentTemplate
{
    /// <summary>In place of an atom: the one that the root hangs on.</summary>
    private const int Before = -1;

    /// <summary>The angles of a phosphodiester, in degrees, and the length of its bond to O3′.</summary>
    private const double EsterAngle = 120, PhosphateAngle = 104, EsterBond = 1.607;

    private readonly Component component;
    private readonly Residue residue;
    private readonly RotatableBonds rotors;
    private readonly ResidueTemplate template = new();

    /// <summary>The atoms so far placed, in their order, each with its parent.</summary>
    private readonly OrderedDictionary<int, int> parents = [];
    private readonly int root;
    private readonly Vector3D before;

    private ComponentTemplate(Component component, Residue residue)
    {
        this.component = component;
        this.residue = residue;
        rotors = new RotatableBonds(component);
        root = residue.StartsChain
            ? Enumerable.Range(0, component.Atoms.Length).MinBy(RankAsRoot)
            : component.Head;
        before = FreeValenceOf(root, ChildrenOf(root), IsAmide ? (residue.IsCis ? 127 : 121.7) : PhosphateAngle);
    }

    private bool IsAmide => !residue.StartsChain && component.Atoms[root].Element == "N";

    public static ResidueTemplate Of(Component component, Residue residue, bool joinsNext) =>
        new ComponentTemplate(component.Id is null ? Trim(component, residue, joinsNext) : component, residue)
            .Measure(joinsNext);

    /// <summary>A dictionary has the free compound. A chain and a variant take atoms from it.</summary>
    private static Component Trim(Component free, Residue residue, bool joinsNext)
    {
        int head = residue.StartsChain ? -1 : free.Head, tail = joinsNext ? free.Tail : -1;
        HashSet<int> gone = [tail < 0 ? -1 : free.LeavingFrom(tail)];
        if (head >= 0 && free.Atoms[head].Element == "N")
        {
            // An amide's nitrogen keeps two neighbours, whether it was an amine or an ammonium.
            gone.UnionWith(free.NeighboursOf(head)
                .OrderBy(atom => (free.Atoms[atom].IsHydrogen, free.Atoms[atom].IsLeaving, atom))
                .Skip(2)
                .Where(atom => free.Atoms[atom].IsHydrogen));
        }
        else if (head >= 0)
        {
            gone.UnionWith([free.LeavingFrom(head), free.Find("HOP2")]);
        }

        return free.Without(atom =>
            atom != head && atom != tail && (gone.Contains(atom) || !residue.Has(free.Atoms[atom].Name)));
    }

    private static double AngleAt(Vector3D a, Vector3D corner, Vector3D b) => double.RadiansToDegrees(
        Math.Atan2((a - corner).Cross(b - corner).Length, (a - corner).Dot(b - corner)));

    /// <summary>The head; or else a carbon, so that the angle at the tail is measured from the chain.</summary>
    private (bool, bool, bool) RankAsRoot(int atom) =>
        (atom != component.Head || atom == component.Tail,
            component.Atoms[atom].IsHydrogen || atom == component.Tail,
            component.Atoms[atom].Element != "C");

    private ResidueTemplate Measure(bool joinsNext)
    {
        double length = component.Atoms[root].Element == "P" ? EsterBond : AminoAcids.PeptideBond;
        Add(root, Before, new AtomTemplate("", ResidueTemplate.Previous, length, 116.2, 180, Rotor.Fixed));
        for (int next = 0; next < parents.Count; next++)
        {
            int atom = parents.GetAt(next).Key;
            int[] children = ChildrenOf(atom);
            foreach (int child in children)
            {
                Add(child, atom, Locate(PositionOf(child), atom, child == children[0] ? null : children[0]));
            }

            if (joinsNext && atom == component.Tail)
            {
                double angle = component.Atoms[atom].Element == "O" ? EsterAngle : 116.2;
                Vector3D after = FreeValenceOf(atom, [parents[atom], .. children], angle);
                template.Tail = Locate(after, atom, children.Length > 0 ? children[0] : null);
            }
        }

        CloseRings();
        return template;
    }

    private void Add(int atom, int parent, AtomTemplate place)
    {
        // A dictionary has the free amine, whose proton is out of an amide's plane.
        bool isAmideProton = IsAmide && parent == root && component.Atoms[atom].IsHydrogen;
        parents[atom] = parent;
        template.Add(place with
        {
            Name = component.Atoms[atom].Name,
            Element = component.Atoms[atom].Element,
            Angle = isAmideProton ? (residue.IsCis ? 116.5 : 119.2) : place.Angle,
        });
    }

    /// <summary>Heavy atoms come first, and CA before all. One that is in line can hold no other.</summary>
    private int[] ChildrenOf(int atom) =>
    [
        .. from child in component.NeighboursOf(atom)
           where !parents.ContainsKey(child)
           let isInLine = parents.TryGetValue(atom, out int parent) && IsInLine(child, atom, parent)
           orderby isInLine, component.Atoms[child].IsHydrogen, component.Atoms[child].Name != "CA", child
           select child,
    ];

    /// <summary>How a point lies on an atom: beside an earlier child, or else as the one that turns them all.</summary>
    private AtomTemplate Locate(Vector3D point, int atom, int? sibling)
    {
        int pivot = parents[atom];
        Vector3D corner = PositionOf(atom), far = PositionOf(pivot);
        var place = new AtomTemplate(
            "", component.Atoms[atom].Name, (point - corner).Length, AngleAt(point, corner, far), 0, Rotor.Fixed);
        if (sibling is null && pivot == Before)
        {
            Rotor rotor = residue.StartsChain ? Rotor.Fixed : IsAmide ? Rotor.Omega : Rotor.Free;
            return place with { Torsion = IsAmide && residue.IsCis ? 0 : 180, Rotor = rotor };
        }

        if (sibling is null && rotors.Of(pivot, atom) is not Rotor.Fixed and Rotor turning)
        {
            return place with { Rotor = turning };
        }

        int reference = sibling ?? ReferenceOf(atom, pivot);
        bool isStaggered = sibling is null && (rotors.IsTripod(atom) || rotors.IsTripod(pivot)) && reference != Before;
        double torsion = double.RadiansToDegrees(Vector3D.Torsion(point, corner, far, PositionOf(reference)));
        return place with
        {
            Torsion = isStaggered ? 60 : torsion,
            Reference = reference == Before ? null : component.Atoms[reference].Name,
        };
    }

    /// <summary>A placed neighbour of the pivot that is not in line with the bond.</summary>
    private int ReferenceOf(int atom, int pivot) => parents.Keys
        .Where(other => other != atom && parents[other] == pivot)
        .Append(parents[pivot])
        .OrderBy(other => (IsInLine(atom, pivot, other), other == Before, other != parents[pivot]))
        .First();

    private bool IsInLine(int first, int corner, int second) =>
        AngleAt(PositionOf(first), PositionOf(corner), PositionOf(second)) > 160;

    private Vector3D PositionOf(int atom) => atom == Before ? before : component.Atoms[atom].Position;

    /// <summary>
    /// Where a further neighbour would lie: opposite three others; or at an angle to the first, in the plane of the
    /// second if there is one.
    /// </summary>
    private Vector3D FreeValenceOf(int atom, int[] around, double degrees)
    {
        Vector3D corner = PositionOf(atom);
        Vector3D[] arms = Array.ConvertAll(around, other => (PositionOf(other) - corner).Normalized());
        if (arms.Length == 3 && !(residue.StartsChain && atom == root))
        {
            return corner - (arms[0] + arms[1] + arms[2]).Normalized();
        }

        Vector3D first = arms.Length > 0 ? arms[0] : Vector3D.UnitX;
        var frame = RigidFrame.Through(corner, corner + first, arms.Length > 1 ? corner + arms[1] : corner);
        (double sin, double cos) = Math.SinCos(double.DegreesToRadians(degrees));
        return frame.ToWorld(new Vector3D(-sin, 0, -cos));
    }

    /// <summary>A bond that the tree lacks is held by the distances across it and its angles, and its twist.</summary>
    private void CloseRings()
    {
        IEnumerable<(int, int)> bonds =
            from first in parents.Keys
            from second in component.NeighboursOf(first)
            where first < second && parents[first] != second && parents[second] != first
            select (first, second);
        foreach ((int first, int second) in bonds)
        {
            bool isFlat = rotors.IsMultiple(first, second);
            template.Ring(component.Atoms[first].Name, component.Atoms[second].Name);
            if (rotors.PuckeringRing(first, second) is [_, ..] ring)
            {
                template.PuckeringRings.Add(Array.ConvertAll(ring, atom => component.Atoms[atom].Name));
            }

            template.Spans.AddRange(
                from a in component.NeighboursOf(first).Where(atom => atom != second).Append(first)
                from b in component.NeighboursOf(second).Where(atom => atom != first).Append(second)
                where a != b && (isFlat || a == first || b == second)
                select (component.Atoms[a].Name, component.Atoms[b].Name, component.Distance(a, b)));
        }
    }
}
