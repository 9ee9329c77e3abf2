using System.Text;
using OxyPlot;

namespace Espalier.Reports.Pages;

/// <summary>
/// What OxyPlot draws on. Its own exporter writes fixed colours, takes text for narrower than a browser sets it,
/// and would link System.Xml into the program.
/// </summary>
internal sealed class SvgCanvas : ClippingRenderContext
{
    /// <summary>The browser picks the font, so text is measured for a wide one.</summary>
    private const double WidthOfLetter = 0.62, HeightOfLine = 1.2;

    private readonly StringBuilder svg = new();

    public Html Content => new(svg.ToString());

    public override void DrawLine(
        IList<ScreenPoint> points,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray,
        LineJoin lineJoin)
    {
        Html paint = Paint(OxyColors.Undefined, stroke, thickness);
        string dashes = dashArray is null ? "none" : "6 4";
        Add(Html.Of($"<polyline points=\"{ListOf(points)}\" {paint} stroke-dasharray=\"{dashes}\"/>"));
    }

    public override void DrawPolygon(
        IList<ScreenPoint> points,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray,
        LineJoin lineJoin) => Add(Html.Of($"<polygon points=\"{ListOf(points)}\" {Paint(fill, stroke, thickness)}/>"));

    public override void DrawEllipse(
        OxyRect rect, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode)
    {
        double x = rect.Center.X, y = rect.Center.Y, radius = rect.Width / 2;
        Add(Html.Of($"<circle cx=\"{x:0.#}\" cy=\"{y:0.#}\" r=\"{radius:0.#}\" {Paint(fill, stroke, thickness)}/>"));
    }

    public override void DrawText(
        ScreenPoint p,
        string text,
        OxyColor fill,
        string? fontFamily,
        double fontSize,
        double fontWeight,
        double rotation,
        HorizontalAlignment horizontalAlignment,
        VerticalAlignment verticalAlignment,
        OxySize? maxSize)
    {
        string anchor = horizontalAlignment switch
        {
            HorizontalAlignment.Left => "start",
            HorizontalAlignment.Right => "end",
            _ => "middle",
        };
        double baseline = fontSize * (0.35 - (int)verticalAlignment * HeightOfLine / 2);
        Add(Html.Of($"""
            <text transform="translate({p.X:0.#} {p.Y:0.#}) rotate({rotation})" y="{baseline:0.#}"
            text-anchor="{anchor}" font-size="{fontSize}" fill="{Ink.CssOf(fill)}">{text}</text>
            """));
    }

    public override OxySize MeasureText(string? text, string? fontFamily, double fontSize, double fontWeight) =>
        text is null or "" ? OxySize.Empty : new(WidthOfLetter * fontSize * text.Length, HeightOfLine * fontSize);

    /// <summary>Draws the whole of a PNG picture, which is all that <see cref="Plot"/> asks for.</summary>
    public override void DrawImage(
        OxyImage source,
        double srcX,
        double srcY,
        double srcWidth,
        double srcHeight,
        double destX,
        double destY,
        double destWidth,
        double destHeight,
        double opacity,
        bool interpolate) => Add(Html.Of($"""
            <image {BoxOf(new OxyRect(destX, destY, destWidth, destHeight))} preserveAspectRatio="none"
            href="data:image/png;base64,{Convert.ToBase64String(source.GetData())}"/>
            """));

    /// <summary>A nested picture clips as a clip path does, and needs no id that is unique on the page.</summary>
    protected override void SetClip(OxyRect clippingRectangle)
    {
        OxyRect box = clippingRectangle;
        Add(Html.Of($"<svg {BoxOf(box)} viewBox=\"{box.Left:0.#} {box.Top:0.#} {box.Width:0.#} {box.Height:0.#}\">"));
    }

    protected override void ResetClip() => Add(Html.Of($"</svg>"));

    private static Html BoxOf(OxyRect box) =>
        Html.Of($"x=\"{box.Left:0.#}\" y=\"{box.Top:0.#}\" width=\"{box.Width:0.#}\" height=\"{box.Height:0.#}\"");

    private static string ListOf(IList<ScreenPoint> points) =>
        string.Join(' ', points.Select(point => $"{point.X:0.#},{point.Y:0.#}"));

    private static Html Paint(OxyColor fill, OxyColor stroke, double thickness) =>
        Html.Of($"fill=\"{Ink.CssOf(fill)}\" stroke=\"{Ink.CssOf(stroke)}\" stroke-width=\"{thickness}\"");

    private void Add(Html element) => svg.Append(element.Markup).Append('\n');
}
