namespace Espalier.Fitting;

/// <summary>Fits again after an observation has been left out or put back.</summary>
internal sealed class Refitting(Adjustment adjustment, Descent descent)
{
    /// <summary>One wrong distance cannot hold a vertex on the wrong side of more neighbours than this.</summary>
    private const int MaxDegreeToFlip = 16;

    private readonly Mirror mirror = new(adjustment);

    /// <summary>The ends of an observation that it can move.</summary>
    public Part EndsOf(int index) => Part.Of(adjustment, [.. Ends(index).Where(v => !adjustment.IsFirm(v))]);

    /// <summary>Fits a part and returns its sum. The observation may have drawn an end to a mirror image.</summary>
    public double Refit(Part part, int index)
    {
        foreach (int v in Ends(index).Where(v => adjustment.DegreeOf(v) <= MaxDegreeToFlip).Intersect(part.Vertices))
        {
            Relocate(v);
        }

        return descent.Relax(part, Descent.Roughly);
    }

    private int[] Ends(int index) => [adjustment.Observations[index].U, adjustment.Observations[index].V];

    /// <summary>Moves a vertex to the best of its places, with all others fixed.</summary>
    private void Relocate(int v)
    {
        if (adjustment.Network.Torsions.Count > 0)
        {
            return;
        }

        var part = Part.Of(adjustment, v);
        double least = descent.Relax(part, Descent.Roughly);
        double[] start = part.Save(adjustment), best = start;
        foreach (Mirror laid in mirror.AboutNeighboursOf(v))
        {
            laid.Reflect(v);
            double sum = descent.Relax(part, Descent.Roughly);
            if (sum < 0.99 * least)
            {
                least = sum;
                best = part.Save(adjustment);
            }

            part.Restore(adjustment, start);
        }

        part.Restore(adjustment, best);
    }
}
