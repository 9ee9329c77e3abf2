namespace Espalier.Proteins.Restraints;

/// <summary>
/// One pair of limits. For a distance they are in ångströms, and <paramref name="Sites"/> holds pairs, two numbers
/// each, whose r⁻⁶ are summed. For a dihedral it holds four atoms, and the limits are an arc in radians that goes up
/// from the lower to the upper.
/// </summary>
internal sealed record Term(int[] Sites, double Lower, double Upper, double Weight = 1);

/// <summary>A restraint holds if all terms of any one of its alternatives hold. Most have just one term.</summary>
internal sealed record Restraint(string List, string Id, RestraintKind Kind, Term[][] Alternatives)
{
    public IEnumerable<Term> Terms => Alternatives.SelectMany(terms => terms);
}
