using Espalier.Numerics;
using Espalier.Proteins.Restraints;

namespace Espalier.Proteins.Ensembles;

/// <summary>
/// Measures restraints on one model, in double precision and with none of the code that folds. Stereo pairs of unknown
/// assignment are first given the assignment that suits this model.
/// </summary>
internal sealed class RestraintMeter
{
    private const int MaxAssignmentRounds = 10;

    private readonly SiteTable sites;
    private readonly Vector3D[] positions;
    private readonly bool[] swaps;

    /// <param name="sites">The ends of the distances.</param>
    /// <param name="restraintsOfPair">The restraints that depend on each stereo pair.</param>
    /// <param name="positions">The atoms, with NaN for those that are missing.</param>
    public RestraintMeter(SiteTable sites, ILookup<int, Restraint> restraintsOfPair, Vector3D[] positions)
    {
        this.sites = sites;
        this.positions = positions;
        swaps = new bool[sites.ChoiceCount];
        bool improved = true;
        for (int round = 0; round < MaxAssignmentRounds && improved; round++)
        {
            improved = false;
            for (int pair = 0; pair < swaps.Length; pair++)
            {
                improved |= TrySwap(pair, restraintsOfPair[pair]);
            }
        }
    }

    /// <summary>How far a restraint is from holding, in ångströms or degrees. NaN if an atom is missing.</summary>
    public double Violation(Restraint restraint) => Decisive(restraint).Violation;

    /// <summary>The worst term of the alternative that is best met.</summary>
    public (Term Term, double Violation) Decisive(Restraint restraint)
    {
        (Term, double Violation) best = (restraint.Alternatives[0][0], double.PositiveInfinity);
        foreach (Term[] terms in restraint.Alternatives)
        {
            (Term, double Violation) worst = (terms[0], 0);
            foreach (Term term in terms)
            {
                double violation = restraint.Kind == RestraintKind.Distance
                    ? DistanceViolation(term)
                    : ArcViolation(term);
                if (double.IsNaN(violation))
                {
                    return (term, violation);
                }

                if (violation > worst.Violation)
                {
                    worst = (term, violation);
                }
            }

            if (worst.Violation < best.Violation)
            {
                best = worst;
            }
        }

        return best;
    }

    /// <summary>The two atoms of a distance that are closest.</summary>
    public int[] ClosestAtoms(Term term) => Array.ConvertAll(
        term.Sites.Chunk(2).MinBy(pair => (Locate(pair[0]) - Locate(pair[1])).LengthSquared)!,
        site => site < sites.AtomCount ? site : sites.VirtualSites[site - sites.AtomCount].AtomsUnder(swaps)[0]);

    private bool TrySwap(int pair, IEnumerable<Restraint> restraints)
    {
        double before = Cost();
        swaps[pair] ^= true;
        bool isBetter = Cost() < before;
        swaps[pair] ^= !isBetter;
        return isBetter;

        double Cost() => restraints.Select(Violation).Sum(violation => violation > 0 ? violation * violation : 0);
    }

    private double DistanceViolation(Term term)
    {
        double sum = 0;
        for (int i = 0; i < term.Sites.Length; i += 2)
        {
            double square = (Locate(term.Sites[i]) - Locate(term.Sites[i + 1])).LengthSquared;
            sum += 1 / (square * square * square);
        }

        double distance = Math.Pow(Math.Max(sum, double.Epsilon), -1.0 / 6);
        return Math.Max(0, Math.Max(distance - term.Upper, term.Lower - distance));
    }

    private double ArcViolation(Term term)
    {
        int[] atoms = term.Sites;
        double angle =
            Vector3D.Torsion(positions[atoms[0]], positions[atoms[1]], positions[atoms[2]], positions[atoms[3]]);
        double fromCentre = Math.Abs(Math.IEEERemainder(angle - (term.Lower + term.Upper) / 2, Math.Tau));
        return double.RadiansToDegrees(Math.Max(0, fromCentre - (term.Upper - term.Lower) / 2));
    }

    private Vector3D Locate(int site)
    {
        if (site < sites.AtomCount)
        {
            return positions[site];
        }

        int[] atoms = sites.VirtualSites[site - sites.AtomCount].AtomsUnder(swaps);
        Vector3D sum = default;
        foreach (int atom in atoms)
        {
            sum += positions[atom];
        }

        return 1.0 / atoms.Length * sum;
    }
}
