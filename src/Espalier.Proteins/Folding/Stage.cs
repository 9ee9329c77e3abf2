namespace Espalier.Proteins.Folding;

/// <summary>The weights that change from one stage of an attempt to the next. Units are Å and radians.</summary>
internal readonly record struct Stage
{
    /// <summary>The chain passes through itself. Stiffer dihedrals would wind it into knots.</summary>
    public static Stage Ghost { get; } = new() { Distance = 1, Dihedral = 3, Flatness = 20 };

    public static Stage Soft { get; } = Ghost with { Repulsion = 0.3f, Symmetry = 1 };

    public static Stage AllAtoms { get; } = new()
    {
        Distance = 4,
        Dihedral = 40,
        Flatness = 50,
        Repulsion = 1,
        Ramachandran = 0.25f,
        Coupling = 1,
        Symmetry = 10,
        HydrogensRepel = true,
        IsExact = true,
    };

    /// <summary>The target by which models are ranked.</summary>
    public static Stage Final { get; } = AllAtoms with { Distance = 6, Repulsion = 2, Core = 50, Symmetry = 100 };

    /// <summary>Of a distance's violation squared.</summary>
    public float Distance { get; init; }

    /// <summary>Of a dihedral's violation squared.</summary>
    public float Dihedral { get; init; }

    /// <summary>Of a peptide bond's twist squared. A soft one lets the chain slip past itself.</summary>
    public float Flatness { get; init; }

    /// <summary>Of an overlap squared.</summary>
    public float Repulsion { get; init; }

    public bool HydrogensRepel { get; init; }

    /// <summary>Whether distances are summed over every proton, or taken from the coarse table.</summary>
    public bool IsExact { get; init; }

    /// <summary>Against deep overlaps of heavy atoms, which no restraint should buy.</summary>
    public float Core { get; init; }

    /// <summary>Of the map of φ and ψ. Without it, a negative φ is all that is preferred.</summary>
    public float Ramachandran { get; init; }

    /// <summary>Of a coupling's error squared, in units of its list's rms.</summary>
    public float Coupling { get; init; }

    /// <summary>Of the difference of two like torsions, squared.</summary>
    public float Symmetry { get; init; }
}
