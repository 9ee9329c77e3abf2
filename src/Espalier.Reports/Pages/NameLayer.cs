namespace Espalier.Reports.Pages;

/// <summary>
/// The names beside the points of one pose. Each takes the nearest free place about its point, so that none covers
/// another, or a mark. One that finds no place is left to the pointer.
/// </summary>
internal sealed class NameLayer(Scene scene, Viewport view, Pose pose)
{
    private const int Directions = 16, BoxesPerLine = 12;

    /// <summary>Among many points, one name is printed for so much of the frame's area, at most.</summary>
    private const double AreaPerName = 7000;

    /// <summary>The radius that is kept clear about a point.</summary>
    private const double Clearance = 7;

    /// <summary>How far from its point a name may start. Beyond the first, a line leads to it.</summary>
    private static readonly double[] Reaches = [10, 24, 42, 64, 90];

    /// <summary>What a name must keep off: points, other names, and the lines that lead to those.</summary>
    private readonly List<Box> taken = [];

    /// <summary>What a leading line must keep off.</summary>
    private readonly List<Box> names = [];

    private readonly List<Html> elements = [];

    public Html Draw()
    {
        int[] marked = [.. scene.MarkedIn(pose).Distinct()];
        int[] wanted = scene.NamesAll ? [.. marked.Union(Enumerable.Range(0, scene.PointCount))] : marked;
        taken.AddRange(wanted.Select(point => Box.About(view.SpotOf(pose, point), Clearance, Clearance)));
        int room = scene.NamesAll ? wanted.Length : (int)(view.Frame.Width * view.Frame.Height / AreaPerName);
        List<int> waiting = [.. wanted.Take(room)];

        // A name on a long line must not take the place beside another point, so the nearest places are given first.
        foreach (double reach in scene.NamesAll ? Reaches : Reaches[..1])
        {
            waiting = waiting.FindAll(point => !TryPlace(point, reach));
        }

        return Html.Of($"<g class=\"names\">{elements}</g>");
    }

    /// <summary>The box of a name whose nearest side or corner lies at <paramref name="start"/>.</summary>
    private static Box BoxAt(Spot start, int across, int down, double width) => Box.About(
        start.Moved(across * width / 2, down * Lettering.LineHeight / 2), width / 2, Lettering.LineHeight / 2);

    private static Box[] BoxesAlong(Spot from, Spot to) =>
        [.. Enumerable.Range(0, BoxesPerLine).Select(i => Box.About(from.Towards(to, 1.0 * i / BoxesPerLine), 1, 1))];

    /// <summary>-1, 0 or 1: to which side a direction leans along one axis.</summary>
    private static int Lean(double component) => Math.Abs(component) < 0.1 ? 0 : Math.Sign(component);

    /// <summary>The text is set from the side at its point, so that a narrower font leaves no gap there.</summary>
    private static Html Text(string name, Box box, int across)
    {
        (string anchor, double x) = across switch
        {
            < 0 => ("end", box.Right),
            > 0 => ("start", box.Left),
            _ => ("middle", box.Centre.X),
        };
        double y = box.Centre.Y + Lettering.Baseline;
        return Html.Of($"<text x=\"{x:0.#}\" y=\"{y:0.#}\" text-anchor=\"{anchor}\">{name}</text>");
    }

    private bool TryPlace(int point, double reach)
    {
        string name = Lettering.Shortened(scene.NameOf(point));
        double width = Lettering.WidthOf(name);
        Spot spot = view.SpotOf(pose, point);
        foreach ((double down, double across) in DirectionsFrom(spot))
        {
            Spot start = spot.Moved(reach * across, reach * down);
            Box box = BoxAt(start, Lean(across), Lean(down), width);
            Box[] leader = reach > Reaches[0] ? BoxesAlong(spot, start) : [];
            if (IsFree(box) && !leader.Any(part => names.Exists(part.Overlaps)))
            {
                names.Add(box);
                taken.AddRange([box, .. leader]);
                elements.Add(Text(name, box, Lean(across)));
                if (leader.Length > 0)
                {
                    elements.Add(Html.Of($"<path d=\"M{spot.ToString()} {start.ToString()}\"/>"));
                }

                return true;
            }
        }

        return false;
    }

    private bool IsFree(Box box) => view.Frame.Contains(box) && !taken.Exists(box.Overlaps);

    /// <summary>Outwards first, where the fewest lines run. On a line the arcs are above, so that is down.</summary>
    private IEnumerable<(double Sin, double Cos)> DirectionsFrom(Spot spot)
    {
        Spot centre = view.Frame.Centre;
        double outwards = scene.IsLine ? Math.PI / 2 : Math.Atan2(spot.Y - centre.Y, spot.X - centre.X);
        return Enumerable.Range(0, Directions)
            .Select(i => i * Math.Tau / Directions)
            .OrderByDescending(angle => Math.Cos(angle - outwards))
            .Select(Math.SinCos);
    }
}
