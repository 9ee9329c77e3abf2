using System.Runtime.Intrinsics;
using Espalier.Numerics;
using Espalier.Proteins.Chemistry;
using Espalier.Proteins.Ensembles;
using Espalier.Proteins.Folding.Dynamics;
using Espalier.Proteins.Folding.Terms;

namespace Espalier.Proteins.Folding;

/// <summary>
/// The steps of an attempt: three quick starts, of which the best is annealed and polished. Up to eight attempts take
/// them together. Each depends on nothing but the problem, the seed and its own number, so attempts may run in any
/// batch, on any thread or machine.
/// </summary>
internal sealed class FoldingProtocol
{
    /// <summary>Restraints within this many residues make helices and turns.</summary>
    private const int LocalSeparation = 4;

    private const int StepsPerList = 10;

    /// <summary>Bounds the work on restraints that no conformation meets, which look like twists.</summary>
    private const int ResiduesPerTwist = 40;

    private readonly FoldProblem problem;
    private readonly CancellationToken stop;
    private readonly int[] attempts;
    private readonly SeededRandom[] randoms;
    private readonly AnnealingSchedule schedule;
    private readonly Target target;
    private readonly BatchMinimizer minimizer;
    private readonly BatchDynamics dynamics;

    public FoldingProtocol(FoldProblem problem, int[] attempts, CancellationToken stop)
    {
        this.problem = problem;
        this.stop = stop;
        this.attempts = attempts;
        randoms = [.. attempts.Select(attempt => new SeededRandom(problem.Options.Seed, stream: attempt))];
        int distant = problem.Distances.Rows.Count(row => row.Separation > LocalSeparation);
        schedule = new AnnealingSchedule(problem.Molecule.Residues.Count, distant);
        target = new Target(problem, attempts, stop);
        var mass = new BatchMass(problem.Skeleton, target.Pose);
        minimizer = new BatchMinimizer(target, mass);
        dynamics = new BatchDynamics(target, mass);
    }

    /// <summary>Does the work in slices, between which it may change threads. Only the last gives anything.</summary>
    public IEnumerable<FoldedAttempt[]?> Run()
    {
        Wide[] torsions = BestStart();
        StartAnnealing(torsions);
        for (int step = 0; step < schedule.Steps; step += AnnealingSchedule.StepsPerStage)
        {
            yield return null;
            Anneal(torsions, step);
            if (schedule.IsTimeToUntwist(step))
            {
                Untwist(torsions, schedule.StageAt(step));
                dynamics.Start(randoms, schedule.TemperatureAt(step));
            }
        }

        yield return Polish(torsions);
    }

    private static double[] LaneOf(Wide[] torsions, int lane) => Array.ConvertAll(torsions, all => (double)all[lane]);

    private Wide[] BestStart()
    {
        var best = new Wide[problem.Skeleton.Rotors.Count];
        Wide lowest = Lanes.All(float.PositiveInfinity);
        foreach (Wide[] start in Starts())
        {
            target.AdmitDistances();
            Minimize(start, Stage.Ghost, steps: 100);
            Wide value = Minimize(start, Stage.Soft, steps: 40);
            Lanes.CopyWhere(Vector256.LessThan(value, lowest), start, best);
            lowest = Vector256.MinNative(value, lowest);
        }

        return best;
    }

    /// <summary>
    /// Both mirror images of a CA trace, and a chain grown at random. Each kind fails on some proteins.
    /// </summary>
    private IEnumerable<Wide[]> Starts()
    {
        Wide[] local = FoldLocally();
        double[][] traces = [.. randoms.Select(random => problem.TraceMds.Draw(random, stop))];
        yield return PullTowards(traces, hand: 1, [.. local]);
        yield return PullTowards(traces, hand: -1, [.. local]);
        yield return Grow(local);
    }

    /// <summary>From random torsions, forms the helices and turns, whose hand distances alone cannot give.</summary>
    private Wide[] FoldLocally()
    {
        Wide[] torsions = [.. problem.Skeleton.Rotors.Select(rotor => Lanes.Each(randoms, random => rotor switch
        {
            Rotor.Omega => 0,
            Rotor.Phi => double.DegreesToRadians(random.NextUniform(-170, -50)),
            _ => random.NextUniform(-Math.PI, Math.PI),
        }))];

        // Before any distance can pull against them, stiff dihedrals bring each torsion into its arc.
        target.AdmitDistances(separation: 0);
        Minimize(torsions, Stage.Ghost with { Dihedral = Stage.Final.Dihedral }, steps: 40);
        foreach (int separation in (int[])[1, LocalSeparation])
        {
            target.AdmitDistances(separation);
            Minimize(torsions, Stage.Ghost, steps: 40);
        }

        return torsions;
    }

    private Wide[] PullTowards(double[][] traces, int hand, Wide[] torsions)
    {
        int[] atoms = problem.TraceMds.Atoms;
        WideVector[] sketch = [.. atoms.Select((_, i) => new WideVector(At(3 * i), At(3 * i + 1), At(3 * i + 2)))];
        target.AdmitDistances(LocalSeparation);
        target.Trace = new TraceTerm(atoms, sketch);
        Minimize(torsions, Stage.Ghost, steps: 80);
        target.Trace = null;
        return torsions;

        Wide At(int coordinate) => Lanes.Each(traces, trace => hand * trace[coordinate]);
    }

    /// <summary>The variable target function: restraints join in by their separation along the chain.</summary>
    private Wide[] Grow(Wide[] torsions)
    {
        int residues = problem.Molecule.Residues.Count;
        for (int separation = 2 * LocalSeparation; separation < residues; separation += separation / 2)
        {
            target.AdmitDistances(separation);
            Minimize(torsions, Stage.Ghost, steps: 20);
        }

        return torsions;
    }

    /// <summary>The stereo pairs were last assigned for the last start, which may not be the best.</summary>
    private void StartAnnealing(Wide[] torsions)
    {
        Minimize(torsions, Stage.Soft, steps: 0);
        dynamics.Start(randoms, schedule.TemperatureAt(0));
    }

    private void Anneal(Wide[] torsions, int firstStep)
    {
        target.Stage = schedule.StageAt(firstStep);
        for (int step = firstStep; step < Math.Min(firstStep + AnnealingSchedule.StepsPerStage, schedule.Steps); step++)
        {
            dynamics.Step(torsions, schedule.TemperatureAt(step), findsNeighbours: step % StepsPerList == 0);
        }

        target.Assign();
    }

    /// <summary>
    /// Undoes each attempt's twists in turn, and keeps what then relaxes to a lower target. It assigns no stereo pairs,
    /// since an attempt without twists must come through unchanged.
    /// </summary>
    private void Untwist(Wide[] torsions, Stage stage)
    {
        Wide value = Minimize(torsions, stage, steps: 60);
        int[] lanes = [.. Enumerable.Range(0, attempts.Length)];
        int[][] twists = Array.ConvertAll(lanes, lane => problem.Twists.Find(LaneOf(torsions, lane)));
        int rounds =
            Math.Min(twists.Max(found => found.Length), 2 + problem.Molecule.Residues.Count / ResiduesPerTwist);
        for (int round = 0; round < rounds; round++)
        {
            double[][] undone = Array.ConvertAll(lanes, lane => round < twists[lane].Length
                ? problem.Twists.Undo(LaneOf(torsions, lane), twists[lane][round])
                : LaneOf(torsions, lane));
            Wide[] trial = [.. torsions.Select((_, k) => Lanes.Each(undone, own => own[k]))];
            target.Stage = stage with { Repulsion = 0, Coupling = 0 };
            minimizer.Minimize(trial, steps: 50);
            target.Stage = stage;
            Wide trialValue = minimizer.Minimize(trial, steps: 60);
            Wide isBetter = Vector256.LessThan(trialValue, value)
                & Vector256.GreaterThan(Lanes.Each(twists, found => found.Length), Lanes.All(round));
            Lanes.CopyWhere(isBetter, trial, torsions);
            value = Vector256.ConditionalSelect(isBetter, trialValue, value);
        }
    }

    /// <summary>The couplings that were left out first check the model, and then join in.</summary>
    private FoldedAttempt[] Polish(Wide[] torsions)
    {
        Minimize(torsions, Stage.AllAtoms, steps: 40);
        Minimize(torsions, Stage.Final, steps: 50);
        QFactor[][] free = [.. attempts.Select((attempt, lane) => FreeFactorsOf(attempt, LaneOf(torsions, lane)))];
        target.AdmitAllCouplings();
        Wide values = Minimize(torsions, Stage.Final, steps: 120);
        return [.. attempts.Select((number, i) => new FoldedAttempt(number, values[i], LaneOf(torsions, i), free[i]))];
    }

    private QFactor[] FreeFactorsOf(int attempt, double[] torsions)
    {
        if (problem.Couplings.Count == 0)
        {
            return [];
        }

        Molecule molecule = problem.Molecule;
        Vector3D[] model = problem.Skeleton.Place(torsions);
        return
        [
            .. from list in problem.Couplings
               select QFactor.Of(molecule, list.Couplings, model, one => list.IsLeftOut(molecule, one, attempt)).Free,
        ];
    }

    private Wide Minimize(Wide[] torsions, Stage stage, int steps)
    {
        target.Stage = stage;
        Wide value = minimizer.Minimize(torsions, steps);
        target.Assign();
        return value;
    }
}
