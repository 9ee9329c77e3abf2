using Espalier.Proteins.Ensembles;
using Espalier.Proteins.Folding;
using Espalier.Proteins.Folding.Dynamics;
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
            var problem = new FoldProblem(restraints, options, deadline.Token);
            int batches = (count + Lanes.Count - 1) / Lanes.Count;
            Workers.TakeTurns(batches, options.Threads ?? Environment.ProcessorCount, Keep, batch =>
            {
                int start = (int)((long)batch * count / batches), end = (int)((batch + 1L) * count / batches);
                return new FoldingProtocol(problem, first + start, end - start, deadline.Token).Run();
            });
        }
        catch (OperationCanceledException) when (deadline.Token.IsCancellationRequested)
        {
            // The attempts that were finished stand.
        }

        FoldStatus early = deadline.WasInterrupted ? FoldStatus.Interrupted : FoldStatus.TimedOut;
        return outcome.Attempts == count ? outcome : outcome with { Status = early };

        void Keep(Conformer[] batch)
        {
            lock (keeping)
            {
                outcome = FoldOutcome.Join([outcome, new(FoldStatus.Finished, batch.Length, batch)], options.Models);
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
        var models = new MolecularStructure(
            outcome.Best.Select(best => ModelAtoms.ToAtoms(restraints.Molecule, skeleton.Place(best.Torsions))));
        var ensemble = new Ensemble(restraints, models, Ensemble.DefaultDistanceThreshold)
        {
            FreeQFactors = restraints.Couplings.Index().ToDictionary(
                list => list.Item.List,
                list => QFactor.Pool(outcome.Best.Select(best => best.Free.ElementAtOrDefault(list.Index))).Value),
        };
        return new FoldResult(
            outcome.Status, outcome.Attempts, [.. outcome.Best.Select(best => best.Target)], ensemble);
    }
}
