using System.Globalization;
using Espalier.Numerics;

namespace Espalier.Reports.Pages;

/// <summary>The CA atoms of a protein, as points of a scene.</summary>
/// <param name="Runs">The unbroken stretches, each of two atoms or more. A new chain or a gap starts a new one.</param>
/// <param name="Step">The usual distance from one atom to the next, in the unit of the input.</param>
internal sealed record AlphaTrace(IReadOnlyList<int[]> Runs, double Step)
{
    /// <summary>The distance between the CA atoms of a trans peptide, in ångströms.</summary>
    public const double UsualStep = 3.8;

    /// <summary>A step that is so much longer than the usual one spans a gap.</summary>
    private const double MaxStretch = 1.25;

    private const int MinResidues = 4;

    public int Length { get; } = Runs.Sum(run => run.Length);

    public bool IsInAngstroms => IsUsual(Step);

    /// <summary>The backbone that the labels give, or null if they give none, or its steps are no protein's.</summary>
    public static AlphaTrace? Of(Instance instance, Pose pose)
    {
        if (instance is not { Dimension: 3, Labels: { } labels })
        {
            return null;
        }

        (int Point, int? Number)[] alphas =
        [
            .. from v in Enumerable.Range(0, instance.VertexCount)
               where labels[v].Name == "CA"
               select (v, NumberOf(labels[v])),
        ];

        // Numbers that repeat belong to several chains, and then the order of the points is all there is to go by.
        if (alphas.DistinctBy(alpha => alpha.Number).Count() == alphas.Length)
        {
            alphas = [.. alphas.OrderBy(alpha => alpha.Number)];
        }

        return Of([.. alphas.Select((alpha, i) => (alpha.Point, i > 0 && SkipsANumber(i)))], pose);

        bool SkipsANumber(int i) => alphas[i].Number - alphas[i - 1].Number is not (null or 1);
    }

    /// <summary>The same for atoms in the order of the sequence, with the breaks that it is known to have.</summary>
    public static AlphaTrace? Of(IReadOnlyList<(int Point, bool StartsRun)> alphas, Pose pose)
    {
        if (alphas.Count < MinResidues)
        {
            return null;
        }

        double[] steps = [.. alphas.Zip(alphas.Skip(1), (a, b) => (pose.At(a.Point) - pose.At(b.Point)).Length)];
        double step = steps.Order().ElementAt(steps.Length / 2);
        List<List<int>> runs = [];
        foreach ((int i, (int point, bool startsRun)) in alphas.Index())
        {
            if (i == 0 || startsRun || steps[i - 1] > MaxStretch * step)
            {
                runs.Add([]);
            }

            runs[^1].Add(point);
        }

        var trace = new AlphaTrace([.. runs.Where(run => run.Count > 1).Select(run => run.ToArray())], step);

        // Nanometres and picometres differ from ångströms by powers of ten.
        bool hasUsualStep = IsUsual(step / Math.Pow(10, Math.Floor(Math.Log10(step))));
        return hasUsualStep && 2 * trace.Length > alphas.Count ? trace : null;
    }

    /// <summary>The positions of each run in a pose, in ångströms.</summary>
    public Vector3D[][] In(Pose pose) =>
        [.. Runs.Select(run => Array.ConvertAll(run, point => UsualStep / Step * pose.At(point)))];

    private static bool IsUsual(double step) => Math.Abs(step - UsualStep) < 0.6;

    private static int? NumberOf(VertexLabel label) =>
        int.TryParse(label.GroupId, CultureInfo.InvariantCulture, out int number) ? number : null;
}
