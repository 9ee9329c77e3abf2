namespace Espalier.Proteins.Folding;

/// <summary>
/// The temperature and the weights in the course of annealing. Dense restraints dig deep traps, which take heat and
/// soft dihedrals to leave. The same heat would melt a fold that few restraints hold, so the start depends on them.
/// </summary>
/// <param name="residues">The size of the molecule.</param>
/// <param name="distant">The number of distances between residues that are far apart in the sequence.</param>
internal sealed class AnnealingSchedule(int residues, int distant)
{
    public const int StepsPerStage = 50;

    private const int FewestSteps = 3000;

    /// <summary>The distant restraints for each residue up to which they are sparse, and from which dense.</summary>
    private const double Sparse = 2.5, Dense = 9;

    /// <summary>The shares of the steps after which atoms repel, the weights are cold, and hydrogens repel.</summary>
    private const float AtomsFrom = 0.15f, ColdFrom = 0.55f, HydrogensFrom = 0.8f;

    private static readonly float[] UntwistAt = [0.3f, 0.5f];

    private readonly float denseness = (float)Math.Clamp(Math.Log(distant / (Sparse * residues), Dense / Sparse), 0, 1);

    /// <summary>A large molecule with sparse restraints gets up to half as many again.</summary>
    public int Steps => (int)(FewestSteps * Between(Math.Clamp(residues / 120f, 1, 1.5f), 1, denseness));

    public float TemperatureAt(int step) => Between(5, 12, denseness) * MathF.Pow(1 - (float)step / Steps, 2);

    /// <summary>Whether a stage is one at which the fold has set, and there is still heat to heal it.</summary>
    public bool IsTimeToUntwist(int step) =>
        Array.Exists(UntwistAt, time => step / StepsPerStage == (int)(time * Steps) / StepsPerStage);

    /// <summary>While it is hot, the atoms are so soft that chains can still pass through each other.</summary>
    public Stage StageAt(int step)
    {
        float time = (float)step / Steps, cold = Math.Min(time / ColdFrom, 1);
        return new Stage
        {
            Distance = Between(2, 3, cold),
            Dihedral = Between(Between(60, 10, denseness), 50, cold),
            Flatness = Between(20, 40, cold),
            Repulsion = time < AtomsFrom ? 0 : Between(0.008f, 1, cold),
            Ramachandran = Between(0.5f, 0.4f, cold),
            Coupling = Between(0.1f, 1, cold),
            Symmetry = Between(1, 10, cold),
            HydrogensRepel = time >= HydrogensFrom,
        };
    }

    private static float Between(float first, float last, float share) => first * MathF.Pow(last / first, share);
}
