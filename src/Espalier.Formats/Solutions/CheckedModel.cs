namespace Espalier.Formats.Solutions;

/// <summary>What a <see cref="CoordinateCheck"/> has found for one model.</summary>
/// <param name="Number">Its place, from 1.</param>
/// <param name="Residuals">Its errors.</param>
/// <param name="Tolerance">The error that it is allowed.</param>
/// <param name="Rounding">The unit of its coordinates' last digit, if the tolerance allows for that; else 0.</param>
internal readonly record struct CheckedModel(int Number, Residuals Residuals, double Tolerance, double Rounding)
{
    public double? Rmsd { get; init; }

    public double? MirrorRmsd { get; init; }

    public bool Passes => Residuals.MaxError <= Tolerance;

    /// <summary>Tolerances can differ between models, so a failure outranks any larger error that passes.</summary>
    public (bool Fails, double Error) Rank => (!Passes, Residuals.MaxError);
}
