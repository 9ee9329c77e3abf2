namespace Espalier.Proteins;

/// <summary>What a restraint limits.</summary>
public enum RestraintKind
{
    /// <summary>A distance, in ångströms.</summary>
    Distance,

    /// <summary>A dihedral angle, in degrees.</summary>
    Dihedral,

    /// <summary>Anything else, such as a chemical shift. These are counted, but not used.</summary>
    Other,

    /// <summary>A residual dipolar coupling, in hertz.</summary>
    Rdc,
}

/// <summary>What was read from one list of restraints.</summary>
/// <param name="Name">The list's save frame, or its file's name.</param>
/// <param name="Kind">What its restraints limit.</param>
/// <param name="Count">The number of restraints read. An ambiguous one counts once.</param>
/// <param name="Used">How many of them are used. A warning accounts for the rest.</param>
public sealed record RestraintList(string Name, RestraintKind Kind, int Count, int Used)
{
    internal static string NameOf(RestraintKind kind) => kind switch
    {
        RestraintKind.Distance => "distance",
        RestraintKind.Dihedral => "dihedral",
        RestraintKind.Rdc => "rdc",
        _ => "other",
    };
}
