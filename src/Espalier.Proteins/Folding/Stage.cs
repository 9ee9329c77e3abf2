namespace Espalier.Proteins.Folding;

/// <summary>The weights that change from one stage of an attempt to the next.</summary>
/// <param name="Repulsion">The weight of an overlap squared.</param>
/// <param name="HydrogensRepel">Whether protons take part in that.</param>
/// <param name="Flatness">
/// The weight of a peptide bond's twist squared. A soft one lets the chain slip past itself.
/// </param>
/// <param name="Stiffness">The weight of a distance's violation squared.</param>
/// <param name="Core">The weight against deep overlaps of heavy atoms, which no restraint should buy.</param>
internal readonly record struct Stage(
    float Repulsion, bool HydrogensRepel, double Flatness, float Stiffness = 1, float Core = 0)
{
    /// <summary>The chain passes through itself.</summary>
    public static Stage Ghost => new(0, false, 10);

    public static Stage Soft => new(0.3f, false, 10);

    public static Stage AllAtoms => new(0.5f, true, 50, Stiffness: 2);

    /// <summary>The target by which models are ranked.</summary>
    public static Stage Final => new(2, true, 50, Stiffness: 3, Core: 50);
}
