namespace Espalier.Reports.Pages;

/// <summary>What a drawing is measured by: a grid with the input's own coordinates, and a scale bar.</summary>
internal sealed class Graticule(Viewport view)
{
    /// <summary>In units of the drawing: between grid lines, and between their numbers.</summary>
    private const double MinSpacing = 44, MinGap = 12;

    /// <summary>The room at the end of an axis for its name.</summary>
    private const double RoomForName = 18;

    private readonly Box frame = view.Frame;

    /// <summary>The grid for one axis or two, given their names. Its cells are square.</summary>
    public Html Grid(IReadOnlyList<string> axes)
    {
        RoundLength step = Step();
        IEnumerable<Html> across = Ticks(view.Origin.X, frame.Width, step, overhang: 0).Select(tick => Html.Of($"""
            <g class="tick x" transform="translate({frame.Left + tick.At:0.##} {frame.Bottom:0.##})">
            <path d="M0 0v{-frame.Height:0.#}"/><text y="16">{tick.Text}</text></g>
            """));
        IEnumerable<Html> up = Ticks(view.Origin.Y, frame.Height, step, RoomForName).Select(tick => Html.Of($"""
            <g class="tick y" transform="translate({frame.Left} {frame.Bottom - tick.At:0.##})">
            <path d="M0 0h{frame.Width}"/><text transform="rotate(-90)" y="-7">{tick.Text}</text></g>
            """));
        Html vertical = axes.Count == 2
            ? Html.Of($"{up}<text class=\"axis\" x=\"{frame.Left - 7}\" y=\"{frame.Top + 10}\">{axes[1]}</text>")
            : Html.Empty;
        return Html.Of($"""
            {across}<text class="axis" x="{frame.Right}" y="{frame.Bottom + 16:0.#}">{axes[0]}</text>{vertical}
            <rect class="frame" x="{frame.Left}" y="{frame.Top}" width="{frame.Width}" height="{frame.Height:0.#}"/>
            """);
    }

    public Html ScaleBar(string unit)
    {
        RoundLength length = RoundLength.AtLeast(frame.Width / 8 / view.Zoom);
        double width = view.Zoom * length.Value, y = view.Height - 8;
        return Html.Of($"""
            <g class="scale"><path d="M{frame.Left} {y - 6:0.#}v6h{width:0.##}v-6"/>
            <text x="{frame.Left + width + 8:0.#}" y="{y + 1:0.#}">{length.Format(length.Value)} {unit}</text></g>
            """);
    }

    /// <summary>The finest step at which the longest numbers, which are at the corners, stay apart.</summary>
    private RoundLength Step()
    {
        (double x, double y) = view.Origin;
        double[] ends = [x, y, x + frame.Width / view.Zoom, y + frame.Height / view.Zoom];
        RoundLength step = RoundLength.AtLeast(MinSpacing / view.Zoom);
        while (ends.Max(end => Lettering.WidthOf(step.Format(end))) + MinGap > view.Zoom * step.Value)
        {
            step = RoundLength.AtLeast(1.5 * step.Value);
        }

        return step;
    }

    /// <summary>
    /// The lines along one side of the frame. A number is left away if it would reach the name of the axis, or stick
    /// out at the start by more than <paramref name="overhang"/>.
    /// </summary>
    private IEnumerable<(double At, string Text)> Ticks(double start, double side, RoundLength step, double overhang)
    {
        double first = Math.Ceiling(start / step.Value);
        for (int i = 0; i <= side / MinSpacing; i++)
        {
            double value = (first + i) * step.Value, offset = view.Zoom * (value - start);
            string text = step.Format(value);
            double half = Lettering.WidthOf(text) / 2;
            if (offset <= side)
            {
                yield return (offset, offset + overhang >= half && offset + half <= side - RoomForName ? text : "");
            }
        }
    }
}
