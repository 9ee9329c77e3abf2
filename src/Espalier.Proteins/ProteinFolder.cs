using Espalier.Numerics;
using Espalier.Proteins.Ensembles;
using Espalier.Proteins.Folding;
using Espalier.Runs;

namespace Espalier.Proteins;

/// <summary>Folds a protein from its NMR restraints, with all atoms and standard geometry.</summary>
public static class ProteinFolder
{
    /// <summary>Makes independent attempts, and keeps the best as an ensemble.</summary>
    /// <param name="restraints">The sequence and its restraints.</param>
    /// <param name="options">How hard to try; null for the defaults.</param>
    /// <param name="progress">Told of each finished attempt, on any thread.</param>
    /// <param name="cancellation">Ends the run without an exception; the result keeps the finished attempts.</param>
    public static FoldResult Fold(
        RestraintSet restraints,
        FoldOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(restraints);
        return Finish(restraints, MakeAttempts(restraints, options ?? new(), default, progress, cancellation));
    }

    /// <summary>Makes one shard's share of the attempts.</summary>
    internal static FoldOutcome MakeAttempts(
        RestraintSet restraints,
        FoldOptions options,
        Shard shard,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellation)
    {
        options.Validate();
        using var deadline = new Deadline(options.TimeLimit, cancellation);
        var range = shard.RangeOf(options.AttemptCount);
        int first = (int)range.Start, count = (int)(range.End - range.Start);
        var outcome = new FoldOutcome(FoldStatus.Finished, 0, []);
        var keeping = new Lock();
        try
        {
            var problem = new FoldProblem(restraints, deadline.Token);
            Workers.For(count, options.Threads ?? Environment.ProcessorCount, index =>
            {
                var random = new SeededRandom(options.Seed, stream: first + index);
                Keep(new FoldingProtocol(problem, random, deadline.Token).Run(first + index));
            });
        }
        catch (OperationCanceledException) when (deadline.Token.IsCancellationRequested)
        {
            // The attempts that were finished stand.
        }

        FoldStatus early = deadline.WasInterrupted ? FoldStatus.Interrupted : FoldStatus.TimedOut;
        return outcome.Attempts == count ? outcome : outcome with { Status = early };

        void Keep(Conformer conformer)
        {
            lock (keeping)
            {
                outcome = FoldOutcome.Join([outcome, new(FoldStatus.Finished, 1, [conformer])], options.Models);
                progress?.Report(new WorkProgress("folding", (double)outcome.Attempts / count));
            }
        }
    }

    /// <summary>Builds, superposes and checks the models that an outcome has kept.</summary>
    internal static FoldResult Finish(RestraintSet restraints, FoldOutcome outcome)
    {
        if (outcome.Best.Count == 0)
        {
            return new FoldResult(outcome.Status, outcome.Attempts, targets: [], ensemble: null);
        }

        var skeleton = new Skeleton(restraints.Molecule);
        Ensemble ensemble = Ensemble.Check(restraints, new MolecularStructure(
            outcome.Best.Select(best => ModelAtoms.ToAtoms(restraints.Molecule, skeleton.Place(best.Torsions)))));
        return new FoldResult(
            outcome.Status, outcome.Attempts, [.. outcome.Best.Select(best => best.Target)], ensemble);
    }
}
