using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Torsions;

namespace Espalier.Proteins.Folding;

/// <summary>
/// The function of the torsions that an attempt minimizes. Its stages switch terms on and off. Each evaluation throws
/// if the run is to stop, which ends minimization and dynamics alike.
/// </summary>
internal sealed class Target : IObjective
{
    private const double TraceWeight = 0.05;

    /// <summary>The overlap, in ångströms, at which heavy atoms meet their hard core.</summary>
    private const float CoreOverlap = 0.2f;

    private readonly FoldProblem problem;
    private readonly CancellationToken stop;
    private readonly SiteCloud cloud;
    private readonly DistanceTerm distances;
    private readonly RepulsionTerm heavyRepulsion;
    private readonly RepulsionTerm fullRepulsion;
    private readonly Vector3D[] byPoint;

    public Target(FoldProblem problem, CancellationToken stop)
    {
        this.problem = problem;
        this.stop = stop;
        Pose = new TorsionPose(problem.Skeleton.Tree);
        cloud = new SiteCloud(problem.Sites, problem.Skeleton.PointOf);
        distances = new DistanceTerm(problem.Distances, cloud);
        heavyRepulsion = new RepulsionTerm(problem.HeavyContacts, cloud, stop);
        fullRepulsion = new RepulsionTerm(problem.AllContacts, cloud, stop);
        byPoint = new Vector3D[Pose.Tree.PointCount];
    }

    public TorsionPose Pose { get; }

    public Stage Stage { get; set; }

    /// <summary>Coordinates that the CA atoms are drawn to, up to a rigid motion; or null.</summary>
    public double[]? Trace { get; set; }

    /// <summary>Uses only the distances between residues that are at most this far apart in the sequence.</summary>
    public void AdmitDistances(int separation = int.MaxValue) =>
        distances.Admit(term => separation == int.MaxValue || problem.SeparationOf(term) <= separation);

    /// <summary>Chooses between x and y in each stereo pair, at the torsions last evaluated.</summary>
    public void AssignStereoPairs() => distances.AssignStereoPairs();

    public double Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
    {
        stop.ThrowIfCancellationRequested();
        Pose.Place(x);
        cloud.Load(Pose.Positions);
        distances.Stiffness = Stage.Stiffness;
        double value = distances.Evaluate();
        if (Stage.Repulsion > 0)
        {
            value += (Stage.HydrogensRepel ? fullRepulsion : heavyRepulsion).Evaluate(Stage.Repulsion);
        }

        if (Stage.Core > 0)
        {
            value += heavyRepulsion.Evaluate(Stage.Core, CoreOverlap);
        }

        cloud.Store(byPoint);
        value += problem.Dihedrals.Evaluate(Pose.Positions, byPoint);
        if (Trace is not null)
        {
            value += DrawTowards(Trace);
        }

        Pose.PullBack(byPoint, gradient);
        return value + problem.Preferences.Evaluate(x, Pose, Stage.Flatness, gradient);
    }

    /// <summary>The superposition is the best one, so its own change adds nothing to the gradient.</summary>
    private double DrawTowards(double[] trace)
    {
        int[] alphas = problem.AlphaPoints;
        var current = new double[trace.Length];
        for (int i = 0; i < alphas.Length; i++)
        {
            Vector3D point = Pose.Positions[alphas[i]];
            (current[3 * i], current[3 * i + 1], current[3 * i + 2]) = (point.X, point.Y, point.Z);
        }

        new Superposition(3, trace, current).Apply(trace);
        double total = 0;
        for (int i = 0; i < alphas.Length; i++)
        {
            Vector3D offset =
                Pose.Positions[alphas[i]] - new Vector3D(trace[3 * i], trace[3 * i + 1], trace[3 * i + 2]);
            total += TraceWeight * offset.LengthSquared;
            byPoint[alphas[i]] += 2 * TraceWeight * offset;
        }

        return total;
    }
}
