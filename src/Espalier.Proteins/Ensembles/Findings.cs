namespace Espalier.Proteins;

/// <summary>How well one model meets the restraints.</summary>
public sealed record ModelFindings
{
    internal ModelFindings()
    {
    }

    /// <summary>The number of distance restraints violated by more than the threshold.</summary>
    public int DistanceViolations { get; internal init; }

    /// <summary>The largest violation of a distance, in ångströms.</summary>
    public double MaxDistanceViolation { get; internal init; }

    /// <summary>The root mean square of the violations, over all distance restraints, in ångströms.</summary>
    public double RmsDistanceViolation { get; internal init; }

    /// <summary>The number of dihedral restraints violated by more than 5°.</summary>
    public int DihedralViolations { get; internal init; }

    /// <summary>The largest violation of a dihedral, in degrees.</summary>
    public double MaxDihedralViolation { get; internal init; }

    /// <summary>The number of pairs of heavy atoms, over three bonds apart, that overlap by more than 0.4 Å.</summary>
    public int Clashes { get; internal init; }
}

/// <summary>What an ensemble shows of one residue.</summary>
public sealed record ResidueFindings
{
    internal ResidueFindings(ResidueId id, string name) => (Id, Name) = (id, name);

    /// <summary>The residue, as the restraints number it.</summary>
    public ResidueId Id { get; }

    /// <summary>Its standard three-letter name.</summary>
    public string Name { get; }

    /// <summary>
    /// The root-mean-square distance of its CA from the mean, in ångströms; null if a model lacks it.
    /// </summary>
    public double? Spread { get; internal init; }

    /// <summary>Whether it is one of three or more in a row that spread by at most 1.5 Å.</summary>
    public bool IsOrdered { get; internal init; }

    /// <summary>The number of violated restraints that touch it, as a mean over the models.</summary>
    public double Violations { get; internal init; }

    /// <summary>Its φ in each model, in degrees; null at the start of a chain or where an atom is missing.</summary>
    public IReadOnlyList<double?> Phi { get; internal init; } = [];

    /// <summary>Its ψ in each model, likewise.</summary>
    public IReadOnlyList<double?> Psi { get; internal init; } = [];
}

/// <summary>
/// A restraint that at least one model violates by more than the threshold. Units: ångströms or degrees.
/// </summary>
public sealed record ViolatedRestraint
{
    internal ViolatedRestraint(string list, string id, RestraintKind kind) => (List, Id, Kind) = (list, id, kind);

    /// <summary>The name of its list.</summary>
    public string List { get; }

    /// <summary>Its id in the list; in formats that have none, its line.</summary>
    public string Id { get; }

    /// <summary>What it limits.</summary>
    public RestraintKind Kind { get; }

    /// <summary>The four atoms of a dihedral, or the closest two of a distance, in the model that is worst.</summary>
    public IReadOnlyList<(ResidueId Residue, string ResidueName, string Name)> Atoms { get; internal init; } = [];

    /// <summary>Its lower limit.</summary>
    public double Lower { get; internal init; }

    /// <summary>Its upper limit, which for a distance may be infinite.</summary>
    public double Upper { get; internal init; }

    /// <summary>The number of models that violate it by more than the threshold.</summary>
    public int Models { get; internal init; }

    /// <summary>The mean violation over all models.</summary>
    public double Mean { get; internal init; }

    /// <summary>The largest violation.</summary>
    public double Max { get; internal init; }
}
