using Espalier.Proteins.Folding.Dynamics;
using Espalier.Proteins.Folding.Terms;

namespace Espalier.Proteins.Folding;

/// <summary>
/// The function of the torsions that a batch of attempts minimizes. Its stages switch terms on and off. Each evaluation
/// throws if the run is to stop, which ends minimization and dynamics alike.
/// </summary>
internal sealed class Target : IBatchTarget
{
    /// <summary>A positive φ is rare but real, so restraints must be able to overrule this.</summary>
    private const float PhiWeight = 0.5f;

    /// <summary>In ångströms: how far from touching two atoms may be, and still be listed as neighbours.</summary>
    private const float Margin = 0.8f;

    private readonly FoldProblem problem;
    private readonly CancellationToken stop;
    private readonly DistanceTerm exactDistances, coarseDistances;
    private readonly CouplingTerm[] couplings;
    private readonly NeighbourList heavyNeighbours, allNeighbours;

    /// <param name="problem">What all attempts share.</param>
    /// <param name="attempts">The number of the attempt in each lane.</param>
    /// <param name="stop">Ends the run.</param>
    public Target(FoldProblem problem, int[] attempts, CancellationToken stop)
    {
        this.problem = problem;
        this.stop = stop;
        int virtualSites = Math.Max(problem.Distances.Sites.Length, problem.CoarseDistances.Sites.Length);
        Pose = new BatchPose(problem.Skeleton, problem.Sites.AtomCount + virtualSites);
        var swaps = new Wide[problem.Sites.ChoiceCount];
        exactDistances = new DistanceTerm(problem.Distances, Pose, swaps);
        coarseDistances = new DistanceTerm(problem.CoarseDistances, Pose, swaps);
        heavyNeighbours = new NeighbourList(problem.HeavyContacts, Pose, stop);
        allNeighbours = new NeighbourList(problem.AllContacts, Pose, stop);
        couplings =
            [.. problem.Couplings.Select(list => new CouplingTerm(problem.Molecule, problem.Skeleton, list, attempts))];
    }

    public BatchPose Pose { get; }

    public Stage Stage { get; set; }

    public TraceTerm? Trace { get; set; }

    private DistanceTerm Distances => Stage.IsExact ? exactDistances : coarseDistances;

    /// <summary>Uses only the distances between residues that are at most this far apart in the sequence.</summary>
    public void AdmitDistances(int separation = int.MaxValue) => coarseDistances.Separation = separation;

    public void AdmitAllCouplings() => Array.ForEach(couplings, list => list.AdmitAll());

    /// <summary>Chooses in each stereo pair, and the signs of couplings, at the torsions last evaluated.</summary>
    public void Assign()
    {
        Distances.AssignStereoPairs();
        Array.ForEach(couplings, list => list.AssignSigns(Pose));
    }

    public Wide Evaluate(ReadOnlySpan<Wide> torsions, Span<Wide> gradient, bool findsNeighbours)
    {
        stop.ThrowIfCancellationRequested();
        Pose.Place(torsions);
        Wide value = EvaluateRestraints() + EvaluateRepulsion(findsNeighbours);
        value += Trace?.Evaluate(Pose) ?? Wide.Zero;
        value += problem.Symmetry?.EvaluateDistances(Pose, Stage.Symmetry) ?? Wide.Zero;
        Pose.PullBack(gradient);

        RamachandranTerm? map = Stage.Ramachandran > 0 ? problem.Ramachandran : null;
        value += map?.Evaluate(torsions, Stage.Ramachandran, gradient) ?? Wide.Zero;
        value += problem.Symmetry?.EvaluateTorsions(torsions, Stage.Symmetry, gradient) ?? Wide.Zero;
        float phiWeight = map is null ? PhiWeight : 0;
        return value + problem.Preferences.Evaluate(torsions, Pose, Stage.Flatness, phiWeight, gradient);
    }

    private Wide EvaluateRestraints()
    {
        Distances.Stiffness = Stage.Distance;
        Wide value = Distances.Evaluate() + problem.Dihedrals.Evaluate(Pose, Stage.Dihedral);
        foreach (CouplingTerm list in Stage.Coupling > 0 ? couplings : [])
        {
            value += Stage.Coupling * list.Evaluate(Pose, Stage.Coupling);
        }

        return value;
    }

    private Wide EvaluateRepulsion(bool findsNeighbours)
    {
        if (Stage.Repulsion == 0)
        {
            return Wide.Zero;
        }

        NeighbourList neighbours = Stage.HydrogensRepel ? allNeighbours : heavyNeighbours;
        if (findsNeighbours)
        {
            neighbours.Update(Margin);
        }

        return RepulsionTerm.Evaluate(Pose, neighbours.Pairs, Stage.Repulsion, Stage.Core);
    }
}
