using System.Diagnostics;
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
        options ??= new FoldOptions();
        long started = Stopwatch.GetTimestamp();
        FoldOutcome outcome = MakeAttempts(restraints, options, default, made: [], progress, cancellation);
        return Finish(restraints, options, outcome, started);
    }

    /// <summary>Makes those of a shard's attempts that are not <paramref name="made"/>, and adds them there.</summary>
    internal static FoldOutcome MakeAttempts(
        RestraintSet restraints,
        FoldOptions options,
        Shard shard,
        HashSet<int> made,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellation)
    {
        options.Validate(restraints);
        using var deadline = new Deadline(options.TimeLimit, cancellation);
        var range = shard.RangeOf(options.AttemptCount);
        int[] attempts = [.. Enumerable.Range((int)range.Start, (int)(range.End - range.Start)).Except(made)];
        int count = attempts.Length;
        var outcome = new FoldOutcome(FoldStatus.Finished, 0, []);
        var keeping = new Lock();
        try
        {
            var problem = new FoldProblem(restraints, options, deadline.Token);
            int batches = (count + Lanes.Count - 1) / Lanes.Count;
            Workers.TakeTurns(batches, options.Threads ?? Environment.ProcessorCount, Keep, batch =>
            {
                int start = (int)((long)batch * count / batches), end = (int)((batch + 1L) * count / batches);
                return new FoldingProtocol(problem, attempts[start..end], deadline.Token).Run();
            });
        }
        catch (OperationCanceledException) when (deadline.Token.IsCancellationRequested)
        {
            // The attempts that were finished stand.
        }

        FoldStatus early = deadline.WasInterrupted ? FoldStatus.Interrupted : FoldStatus.TimedOut;
        return outcome.Attempts == count ? outcome : outcome with { Status = early };

        void Keep(FoldedAttempt[] batch)
        {
            lock (keeping)
            {
                made.UnionWith(batch.Select(folded => folded.Attempt));
                outcome = FoldOutcome.Join([outcome, new(FoldStatus.Finished, batch.Length, batch)], options.Models);
                progress?.Report(new WorkProgress("folding", (double)outcome.Attempts / count));
            }
        }
    }

    /// <summary>Builds, superposes and checks the models that an outcome has kept.</summary>
    internal static FoldResult Finish(RestraintSet restraints, FoldOptions options, FoldOutcome outcome, long started)
    {
        Ensemble? ensemble = outcome.Best.Count == 0 ? null : Build(restraints, outcome);
        return new FoldResult(options, outcome, ensemble)
        {
            Restraints = restraints,
            Elapsed = Stopwatch.GetElapsedTime(started),
        };
    }

    private static Ensemble Build(RestraintSet restraints, FoldOutcome outcome)
    {
        var skeleton = new Skeleton(restraints.Molecule);
        var models = new MolecularStructure(
            outcome.Best.Select(best => ModelAtoms.ToAtoms(restraints.Molecule, skeleton.Place(best.Torsions))));
        return new Ensemble(restraints, models, Ensemble.DefaultDistanceThreshold)
        {
            FreeQFactors = restraints.Couplings.Index().ToDictionary(
                list => list.Item.List,
                list => QFactor.Pool(outcome.Best.Select(best => best.Free.ElementAtOrDefault(list.Index))).Value),
        };
    }
}
