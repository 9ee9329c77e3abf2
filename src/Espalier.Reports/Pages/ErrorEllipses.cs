using Espalier.Reports.Summaries;

namespace Espalier.Reports.Pages;

/// <summary>An ellipse about a point, with its half axes in the input's unit and its angle from x towards y.</summary>
internal readonly record struct Ellipse(int Point, double Major, double Minor, double Radians);

/// <summary>The regions of a map in which its points lie with 95% confidence.</summary>
internal static class ErrorEllipses
{
    private const int MaxDrawn = 2000;

    /// <summary>The 95% quantile of χ² with two degrees of freedom, −2 ln 0.05.</summary>
    private const double Quantile = 5.991464547;

    /// <summary>In the units of a drawing: a half axis that just shows beside a dot, and one that is ample.</summary>
    private const double MinSize = 6, AmpleSize = 30;

    /// <summary>The map with an ellipse about each point that has one, all magnified alike if they are small.</summary>
    public static Scene WithEllipses(this Scene map, Uncertainty uncertainty, Projection projection)
    {
        Ellipse[] bounded =
        [
            .. uncertainty.Ranked
                .Select(point => EllipseOf(point, projection.OnMap(uncertainty.CovarianceOf(point))))
                .Where(ellipse => double.IsFinite(ellipse.Major)),
        ];
        int unbounded = uncertainty.Ranked.Count - bounded.Length;
        Ellipse[] drawn = [.. bounded.Where(ellipse => ellipse.Major > 0).Take(MaxDrawn)];
        if (drawn.Length > 0)
        {
            RoundLength factor = Magnification(map, drawn);
            double times = factor.Value;
            map = map.Noting(times == 1
                ? "Ellipses are drawn to scale."
                : $"Ellipses are drawn {factor.Format(times)} times their true size.") with
            {
                Ellipses = [.. drawn.Select(one => one with { Major = times * one.Major, Minor = times * one.Minor })],
            };
        }

        if (bounded.Length > MaxDrawn)
        {
            map = map.Noting($"Only the {MaxDrawn:N0} least certain points have one.");
        }

        return unbounded == 0
            ? map
            : map.Noting($"{Wording.Count(unbounded, "point is", "points are")} held too loosely for an ellipse.");
    }

    /// <summary>The half axes are the roots of the eigenvalues of the covariance, times that of the quantile.</summary>
    public static Ellipse EllipseOf(int point, (double XX, double XY, double YY) covariance)
    {
        (double xx, double xy, double yy) = covariance;
        double mean = (xx + yy) / 2, spread = double.Hypot((xx - yy) / 2, xy);
        return new Ellipse(
            point,
            Math.Sqrt(Quantile * Math.Max(mean + spread, 0)),
            Math.Sqrt(Quantile * Math.Max(mean - spread, 0)),
            Math.Atan2(2 * xy, xx - yy) / 2);
    }

    /// <summary>Makes the middling ellipse a fair share of the room that a point has.</summary>
    private static RoundLength Magnification(Scene map, Ellipse[] ellipses)
    {
        var view = new Viewport(map, Sheet.Desk);
        double size = view.Zoom * ellipses.Select(ellipse => ellipse.Major).Order().ElementAt(ellipses.Length / 2);
        double room = Math.Sqrt(view.Frame.Width * view.Frame.Height / map.PointCount);
        double wanted = Math.Clamp(room / 4, MinSize, AmpleSize);
        return RoundLength.AtLeast(Math.Max(wanted / 2 / size, 1));
    }
}
