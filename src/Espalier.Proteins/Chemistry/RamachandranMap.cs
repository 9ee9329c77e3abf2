using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Four = System.Runtime.Intrinsics.Vector128<float>;

namespace Espalier.Proteins.Chemistry;

/// <summary>The kinds of amino acid that differ in their φ and ψ.</summary>
internal enum ResidueClass
{
    General,
    Glycine,
    IsoleucineOrValine,
    BeforeProline,
    TransProline,
    CisProline,
}

/// <summary>
/// How rare a φ and ψ are in one class: −ln of their percentile among the Top8000 structures of the Richardson
/// laboratory, as a spline of our own fit. Where no residues lie, it slopes towards the nearest that do.
/// </summary>
internal sealed class RamachandranMap
{
    private const int Knots = 60;

    /// <summary>A row repeats its first knots at its end, so that any four in a row lie side by side.</summary>
    private const int Stride = Knots + 4;

    private const float KnotsPerRadian = Knots / MathF.Tau;

    /// <summary>MolProbity's contour, as are those of the outliers.</summary>
    private const double FavouredPercentile = 0.02;

    private static readonly Lazy<RamachandranMap[]> All = new(Load);

    private readonly float[] coefficients = new float[Stride * Stride];
    private readonly double outlierPercentile;

    private RamachandranMap(ResidueClass kind, float[][] rows)
    {
        outlierPercentile =
            kind switch { ResidueClass.General => 0.0005, ResidueClass.CisProline => 0.002, _ => 0.001 };
        for (int i = 0; i < coefficients.Length; i++)
        {
            coefficients[i] = rows[(i / Stride + Knots - 1) % Knots][(i % Stride + Knots - 1) % Knots];
        }
    }

    public static RamachandranMap Of(ResidueClass kind) => All.Value[(int)kind];

    public bool IsFavoured(double phi, double psi) => PercentileAt(phi, psi) >= FavouredPercentile;

    public bool IsOutlier(double phi, double psi) => PercentileAt(phi, psi) < outlierPercentile;

    /// <summary>The value and its derivatives, at angles from −π to π.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (float Value, float ByPhi, float ByPsi) At(float phi, float psi)
    {
        int row = Locate(phi, out Four down, out Four downSlope);
        int column = Locate(psi, out Four across, out Four acrossSlope);
        int first = row * Stride + column;
        Four a = Vector128.Create(coefficients, first), b = Vector128.Create(coefficients, first + Stride);
        Four c = Vector128.Create(coefficients, first + 2 * Stride);
        Four d = Vector128.Create(coefficients, first + 3 * Stride);
        Four values = down[0] * a + down[1] * b + (down[2] * c + down[3] * d);
        Four slopes = downSlope[0] * a + downSlope[1] * b + (downSlope[2] * c + downSlope[3] * d);
        return (Vector128.Sum(values * across), Vector128.Sum(slopes * across), Vector128.Sum(values * acrossSlope));
    }

    /// <summary>The first of the four knots around an angle, their weights, and those weights' derivatives.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Locate(float angle, out Four weights, out Four slopes)
    {
        float place = (angle + MathF.PI) * KnotsPerRadian;
        int knot = (int)Math.Min((uint)float.ConvertToIntegerNative<int>(place), Knots);
        Four t = Vector128.Create(place - knot);
        Four cubic = Vector128.Create(-1f, 3, -3, 1) / 6, square = Vector128.Create(3f, -6, 3, 0) / 6;
        Four linear = Vector128.Create(-3f, 0, 3, 0) / 6;
        weights = ((cubic * t + square) * t + linear) * t + Vector128.Create(1f, 4, 1, 0) / 6;
        slopes = KnotsPerRadian * ((3 * cubic * t + 2 * square) * t + linear);
        return knot;
    }

    private static RamachandranMap[] Load()
    {
        using var reader = new StreamReader(
            typeof(RamachandranMap).Assembly.GetManifestResourceStream("Ramachandran.txt")!);
        IEnumerable<float[]> rows =
            from line in reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries)
            where line[0] != '#'
            select Array.ConvertAll(line.Split(' '), tenths => int.Parse(tenths, CultureInfo.InvariantCulture) / 10f);
        return [.. rows.Chunk(Knots).Select((table, kind) => new RamachandranMap((ResidueClass)kind, table))];
    }

    private double PercentileAt(double phi, double psi) => Math.Exp(-At((float)phi, (float)psi).Value);
}
