namespace Espalier.Reports.Pages;

/// <summary>A backbone in a drawing: a smooth line through its CA atoms, with the nearer parts on top.</summary>
internal static class TraceLayer
{
    /// <summary>Each piece has one colour and one depth, and takes two elements.</summary>
    private const int MaxPieces = 500;

    public static Html Draw(AlphaTrace trace, Viewport view, Pose pose)
    {
        int stepsPerPiece = (trace.Length + MaxPieces - 1) / MaxPieces;
        var pieces = new List<(double Depth, string Colour, string Curve)>();
        int before = 0;
        foreach (int[] run in trace.Runs)
        {
            Spot[] spots = Array.ConvertAll(run, point => view.SpotOf(pose, point));
            foreach (int[] steps in Enumerable.Range(0, run.Length - 1).Chunk(stepsPerPiece))
            {
                pieces.Add((
                    steps.Average(i => pose.Points[3 * run[i] + 2] + pose.Points[3 * run[i + 1] + 2]),
                    ChainColours.At((double)(before + steps[0]) / trace.Length),
                    $"M{spots[steps[0]]}{string.Concat(steps.Select(i => CurveFrom(spots, i)))}"));
            }

            before += run.Length;
        }

        IEnumerable<Html> paths = pieces.OrderBy(piece => piece.Depth).Select(piece => Html.Of(
            $"<path class=\"halo\" d=\"{piece.Curve}\"/><path stroke=\"{piece.Colour}\" d=\"{piece.Curve}\"/>"));
        double width = Math.Clamp(0.2 * trace.Step * view.Zoom, 1, 9);
        return Html.Of($"<g class=\"trace\" style=\"--width:{width:0.#}px\">{paths}</g>");
    }

    /// <summary>One step of a cardinal spline, with tangents long enough to make a helix round.</summary>
    private static string CurveFrom(Spot[] spots, int i)
    {
        return $"C{Handle(i, 0.27)} {Handle(i + 1, -0.27)} {spots[i + 1]}";

        Spot Handle(int at, double share)
        {
            Spot previous = spots[Math.Max(at - 1, 0)], next = spots[Math.Min(at + 1, spots.Length - 1)];
            return spots[at].Moved(share * (next.X - previous.X), share * (next.Y - previous.Y));
        }
    }
}
