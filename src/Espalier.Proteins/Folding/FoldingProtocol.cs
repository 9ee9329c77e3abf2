using Espalier.Numerics;
using Espalier.Proteins.Chemistry;
using Espalier.Torsions;

namespace Espalier.Proteins.Folding;

/// <summary>
/// The steps of one attempt: three quick starts, of which the best is annealed and polished. It depends on nothing but
/// the problem, the seed and its own number, so attempts may run on any thread or machine.
/// </summary>
internal sealed class FoldingProtocol
{
    /// <summary>In radians.</summary>
    private const double MaxStep = 0.5;

    /// <summary>In Å². With less, the minimizer flips peptide planes that were right.</summary>
    private const double Damping = 1000;

    /// <summary>Restraints within this many residues make helices and turns.</summary>
    private const int LocalSeparation = 4;

    private readonly FoldProblem problem;
    private readonly SeededRandom random;
    private readonly CancellationToken stop;
    private readonly Target target;
    private readonly MassMatrix mass;
    private readonly Lbfgs optimizer = new();

    public FoldingProtocol(FoldProblem problem, SeededRandom random, CancellationToken stop)
    {
        this.problem = problem;
        this.random = random;
        this.stop = stop;
        target = new Target(problem, stop);
        mass = new MassMatrix(target.Pose, Damping);
    }

    public Conformer Run(int number)
    {
        double[] torsions = Starts().MinBy(RelaxWithAllRestraints)!;
        target.Stage = Stage.Soft;
        new Annealer(target, random).Run(torsions);
        double value = Polish(torsions);
        return new Conformer(number, value, torsions);
    }

    /// <summary>
    /// Both mirror images of a CA trace, and a chain grown at random. Each kind fails on some proteins.
    /// </summary>
    private IEnumerable<double[]> Starts()
    {
        double[] local = FoldLocally(), trace = problem.TraceMds.Draw(random, stop);
        yield return PullTowards(trace, [.. local]);
        yield return PullTowards(Array.ConvertAll(trace, coordinate => -coordinate), [.. local]);
        yield return Grow(local);
    }

    /// <summary>From random torsions, forms the helices and turns, whose hand distances alone cannot give.</summary>
    private double[] FoldLocally()
    {
        double[] torsions = [.. problem.Skeleton.Rotors.Select(rotor => rotor switch
        {
            Rotor.Omega => 0,
            Rotor.Phi => double.DegreesToRadians(random.NextUniform(-170, -50)),
            _ => random.NextUniform(-Math.PI, Math.PI),
        })];
        foreach (int separation in (int[])[1, LocalSeparation])
        {
            target.AdmitDistances(separation);
            Minimize(torsions, Stage.Ghost, iterations: 40);
        }

        return torsions;
    }

    private double[] PullTowards(double[] trace, double[] torsions)
    {
        target.AdmitDistances(LocalSeparation);
        target.Trace = trace;
        Minimize(torsions, Stage.Ghost, iterations: 80);
        target.Trace = null;
        return torsions;
    }

    /// <summary>The variable target function: restraints join in by their separation along the chain.</summary>
    private double[] Grow(double[] torsions)
    {
        int residues = problem.Molecule.Residues.Count;
        for (int separation = 2 * LocalSeparation; separation < residues; separation += separation / 2)
        {
            target.AdmitDistances(separation);
            Minimize(torsions, Stage.Ghost, iterations: 20);
        }

        return torsions;
    }

    private double RelaxWithAllRestraints(double[] torsions)
    {
        target.AdmitDistances();
        Minimize(torsions, Stage.Ghost, iterations: 60);
        return Minimize(torsions, Stage.Soft, iterations: 40);
    }

    private double Polish(double[] torsions)
    {
        Minimize(torsions, Stage.AllAtoms, iterations: 50);
        Minimize(torsions, Stage.Final, iterations: 50);
        return Minimize(torsions, Stage.Final, iterations: 150);
    }

    private double Minimize(double[] torsions, Stage stage, int iterations)
    {
        target.Stage = stage;
        var settings = new LbfgsSettings(iterations, Tolerance: 1e-5, MaxStep, mass);
        double value = optimizer.Minimize(target, torsions, settings);
        target.AssignStereoPairs();
        return value;
    }
}
