using Espalier.Rigidity;
using Espalier.Runs;

namespace Espalier.Rounded;

/// <summary>
/// Rounded distances on a 3-tree, as measurements with a standard deviation. All lengths here are in the data's own
/// unit, <see cref="Tolerances.Unit"/>, which keeps them within the range of single precision.
/// </summary>
internal sealed class Framework
{
    public const int K = 3;

    /// <summary>Finer digits than this are lost in the arithmetic of a long chain.</summary>
    private const double MinRounding = 1e-8;

    private readonly SimplexTorsion[] torsions;

    private Framework(SearchContext context, HingeTree tree)
    {
        Instance = context.Instance;
        Tree = tree;
        Unit = context.Tolerances.Unit;
        double rounding = Math.Max(Instance.Rounding / Unit, MinRounding);
        Sigma = rounding / Math.Sqrt(12);
        Tolerance = Math.Max(2 * rounding, context.Tolerances.Relaxed / Unit);
        torsions = new SimplexTorsion[tree.VertexCount];
        Places = new int[tree.VertexCount];
        Array.Fill(Places, -1);
    }

    public Instance Instance { get; }

    public HingeTree Tree { get; }

    public double Unit { get; }

    /// <summary>The standard deviation of an error that is uniform over one unit of the rounding.</summary>
    public double Sigma { get; }

    /// <summary>The largest residual that a least-squares fit may leave.</summary>
    public double Tolerance { get; }

    /// <summary>How far a vertex must move to make another fold: half the mean longest edge of a simplex.</summary>
    public double ClearMove { get; private set; }

    /// <summary>Room for a place for each vertex. Whoever uses it puts back the −1 that it found.</summary>
    public int[] Places { get; }

    /// <summary>The framework, or null if three vertices that must span a plane do not.</summary>
    public static Framework? Of(SearchContext context, HingeTree tree)
    {
        var framework = new Framework(context, tree);
        for (int v = K; v < tree.VertexCount; v++)
        {
            context.Stop.ThrowIfCancellationRequested();
            if (SimplexTorsion.Of(framework, v) is not SimplexTorsion torsion)
            {
                return null;
            }

            framework.torsions[v] = torsion;
            framework.ClearMove += torsion.Length / 2 / (tree.VertexCount - K);
        }

        return framework;
    }

    /// <summary>The torsion of a vertex after the base.</summary>
    public SimplexTorsion TorsionOf(int v) => torsions[v];

    /// <summary>The distance between two vertices of a simplex.</summary>
    public double Length(int u, int v) => Instance.TryGetEdge(u, v, out Edge edge) ? edge.Lower / Unit : double.NaN;
}
