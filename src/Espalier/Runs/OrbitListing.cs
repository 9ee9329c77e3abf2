using System.Numerics;
using Espalier.Geometry;
using Espalier.Rigidity;
using Espalier.Theory;
using Espalier.Verification;

namespace Espalier.Runs;

/// <summary>Delivers the images of solutions under partial reflections that keep every distance.</summary>
/// <param name="geometry">The kernels.</param>
/// <param name="free">Those reflections.</param>
/// <param name="context">The run.</param>
/// <param name="verify">Verifies an image, on any thread.</param>
internal sealed class OrbitListing<TGeometry>(
    TGeometry geometry, FreeHinges free, SearchContext context, Func<double[], VerifiedSolution?> verify)
    where TGeometry : struct, IGeometry
{
    /// <summary>Fewer batches than this are done before a thread could start.</summary>
    private const int MinSharedBatches = 4;

    /// <summary>The number of images of a solution, itself included.</summary>
    public BigInteger Size => BigInteger.One << free.Generators.Length;

    /// <summary>The images that failed verification, and so were not delivered.</summary>
    public long Rejected { get; private set; }

    public void DeliverOne(double[] origin, BigInteger index)
    {
        context.Stop.ThrowIfCancellationRequested();
        Deliver(verify(index.IsZero ? [.. origin] : new Orbit<TGeometry>(geometry, origin, free)[index]));
    }

    /// <summary>Delivers the images from <paramref name="start"/> to before <paramref name="end"/>.</summary>
    public void DeliverRange(double[] origin, BigInteger start, BigInteger end)
    {
        start = SkipListed(origin, start, end);
        var orbit = new Orbit<TGeometry>(geometry, origin, free);
        int batchSize = context.BatchSize;
        int threads = end - start > MinSharedBatches * batchSize ? context.Threads : 1;
        BigInteger done = 0;
        foreach (List<VerifiedSolution?> batch in
            OrderedPipeline<BigInteger, List<VerifiedSolution?>>.Run(_ => Starts(), Prepare, threads, context.Stop))
        {
            batch.ForEach(Deliver);
            done += batch.Count;
            context.ReportProgress("Listing solutions", Math.Exp(BigInteger.Log(done) - BigInteger.Log(end - start)));
            if (done == end - start)
            {
                return;
            }

            context.Stop.ThrowIfCancellationRequested();
        }

        IEnumerable<BigInteger> Starts()
        {
            for (BigInteger index = start; index < end; index += batchSize)
            {
                yield return index;
            }
        }

        IEnumerable<List<VerifiedSolution?>> Prepare(BigInteger index, CancellationToken stop) =>
            [[.. orbit.Range(index, (int)BigInteger.Min(batchSize, end - index)).Select(verify)]];
    }

    /// <summary>Passes over the images that an earlier run has listed, and returns where to go on.</summary>
    private BigInteger SkipListed(double[] origin, BigInteger start, BigInteger end)
    {
        if (context.Sink.Behind == 0 || start == end || context.Checkpoint!.HasRejectedImage)
        {
            return start;
        }

        // The first may have to settle the hand.
        DeliverOne(origin, start++);
        long skipped = (long)BigInteger.Min(context.Sink.Behind, end - start);
        context.Sink.Skip(skipped);
        return start + skipped;
    }

    private void Deliver(VerifiedSolution? solution)
    {
        if (solution is null)
        {
            Rejected++;
            context.Checkpoint?.HasRejectedImage = true;
        }
        else
        {
            context.Sink.Deliver(solution);
        }
    }
}
