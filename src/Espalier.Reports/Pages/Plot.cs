using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Espalier.Reports.Pages;

/// <summary>One axis of a plot. Its title is ours, never text from the input, and names the unit.</summary>
internal readonly record struct Scale(string Title, double Min, double Max)
{
    /// <summary>The least distance between labels, such as 1 for counts.</summary>
    public double FinestStep { get; init; }

    /// <summary>The distance between labels, or null to choose it.</summary>
    public double? Step { get; init; }

    public Func<double, string>? Label { get; init; }

    /// <summary>A label such as 10⁻¹².</summary>
    public static string Power(int number, double exponent) =>
        $"{number}" + string.Concat($"{(long)Math.Round(exponent)}"
            .Select(c => c == '-' ? '⁻' : "⁰¹²³⁴⁵⁶⁷⁸⁹"[c - '0']));
}

/// <summary>An OxyPlot chart in the page's colours, small enough to stay readable on a phone.</summary>
internal sealed class Plot
{
    private const int Width = 480, Height = 340, SquareHeight = 440;

    private readonly PlotModel model = new()
    {
        TextColor = Ink.Text.StandIn,
        PlotAreaBorderColor = Ink.Grid.StandIn,
        DefaultFontSize = 15,
        Padding = new OxyThickness(4, 8, 20, 4),
    };

    public Plot(Scale horizontal, Scale vertical)
    {
        model.Axes.Add(AxisOf(horizontal, AxisPosition.Bottom));
        model.Axes.Add(AxisOf(vertical, AxisPosition.Left));
    }

    public bool IsSquare { get; init; }

    /// <summary>A line, with the area under it filled.</summary>
    public void AddArea(IEnumerable<DataPoint> points)
    {
        var area = new AreaSeries { Color = Ink.Main.StandIn, Color2 = OxyColors.Transparent, Fill = Ink.Pale.StandIn };
        area.Points.AddRange(points);
        model.Series.Add(area);
    }

    public void AddDots(IEnumerable<DataPoint> points, Ink ink, double radius)
    {
        var dots = new ScatterSeries { MarkerType = MarkerType.Circle, MarkerSize = radius, MarkerFill = ink.StandIn };
        dots.Points.AddRange(points.Select(point => new ScatterPoint(point.X, point.Y)));
        model.Series.Add(dots);
    }

    public void AddBars(IEnumerable<(double Left, double Right, double Height)> bars, Ink ink)
    {
        var series = new RectangleBarSeries { FillColor = ink.StandIn, StrokeThickness = 0, LabelFormatString = null };
        foreach ((double left, double right, double height) in bars.Where(bar => bar.Height > 0))
        {
            double gap = 0.06 * (right - left);
            series.Items.Add(new RectangleBarItem(left + gap, 0, right - gap, height));
        }

        model.Series.Add(series);
    }

    /// <summary>A dashed line across the whole plot.</summary>
    public void AddRule(LineAnnotationType direction, double at, Ink ink) => model.Annotations.Add(new LineAnnotation
    {
        Type = direction,
        X = at,
        Y = at,
        Color = ink.StandIn,
        LineStyle = LineStyle.Dash,
        StrokeThickness = 1.5,
    });

    /// <summary>A picture that fills the plot. Its pixels are indexed from the top left.</summary>
    public void AddPicture(OxyColor[,] pixels) => model.Annotations.Add(new ImageAnnotation
    {
        ImageSource = OxyImage.Create(pixels, ImageFormat.Png),
        X = new PlotLength(0.5, PlotLengthUnit.RelativeToPlotArea),
        Y = new PlotLength(0.5, PlotLengthUnit.RelativeToPlotArea),
        Width = new PlotLength(1, PlotLengthUnit.RelativeToPlotArea),
        Height = new PlotLength(1, PlotLengthUnit.RelativeToPlotArea),
        Layer = AnnotationLayer.BelowSeries,
    });

    /// <summary>The chart as an element that scales with its box.</summary>
    public Html ToSvg(string title)
    {
        int height = IsSquare ? SquareHeight : Height;
        var canvas = new SvgCanvas();
        ((IPlotModel)model).Update(updateData: true);
        ((IPlotModel)model).Render(canvas, new OxyRect(0, 0, Width, height));
        if (model.GetLastPlotException() is Exception failure)
        {
            throw new InvalidOperationException($"Cannot draw '{title}'.", failure);
        }

        return Html.Of(
            $"<svg viewBox=\"0 0 {Width} {height}\" role=\"img\" aria-label=\"{title}\">{canvas.Content}</svg>");
    }

    private static LinearAxis AxisOf(Scale scale, AxisPosition position) => new()
    {
        Position = position,
        Title = scale.Title,
        Minimum = scale.Min,
        Maximum = scale.Max,
        MinimumMajorStep = scale.FinestStep,
        MajorStep = scale.Step ?? double.NaN,
        LabelFormatter = scale.Label ?? (value => $"{value:#,0.###}"),
        IntervalLength = position == AxisPosition.Bottom ? 55 : 45,
        AxisTitleDistance = 10,
        MinorTickSize = 0,
        MajorTickSize = 4,
        TicklineColor = Ink.Grid.StandIn,
        MajorGridlineStyle = LineStyle.Solid,
        MajorGridlineColor = Ink.Grid.StandIn,
    };
}
