namespace Espalier.Reports.Pages;

/// <summary>A place in a drawing, in its own units, with y running down. It prints as path data.</summary>
internal readonly record struct Spot(double X, double Y)
{
    public Spot Moved(double right, double down) => new(X + right, Y + down);

    public Spot Towards(Spot other, double share) => Moved(share * (other.X - X), share * (other.Y - Y));

    public double DistanceTo(Spot other) => double.Hypot(other.X - X, other.Y - Y);

    public override string ToString() => $"{X:0.#} {Y:0.#}";
}

/// <summary>A rectangle in a drawing.</summary>
internal readonly record struct Box(double Left, double Top, double Right, double Bottom)
{
    public double Width => Right - Left;

    public double Height => Bottom - Top;

    public Spot Centre => new((Left + Right) / 2, (Top + Bottom) / 2);

    public static Box About(Spot centre, double halfWidth, double halfHeight) =>
        new(centre.X - halfWidth, centre.Y - halfHeight, centre.X + halfWidth, centre.Y + halfHeight);

    public bool Overlaps(Box other) =>
        Left < other.Right && other.Left < Right && Top < other.Bottom && other.Top < Bottom;

    public bool Contains(Box other) =>
        Left <= other.Left && other.Right <= Right && Top <= other.Top && other.Bottom <= Bottom;
}

/// <summary>
/// The size of a drawing. Text must keep its size on a small screen, so a page has one drawing for each, and its style
/// sheet shows the one that suits.
/// </summary>
/// <param name="Name">What the style sheet calls it.</param>
/// <param name="Width">Its whole width.</param>
/// <param name="MaxHeight">The greatest height of its frame, for few points.</param>
/// <param name="Padding">The room between the outermost points and the frame.</param>
internal sealed record Sheet(string Name, double Width, double MaxHeight, double Padding)
{
    public static readonly Sheet Desk = new("desk", 900, 470, 36);
    public static readonly Sheet Phone = new("phone", 330, 400, 28);
}

/// <summary>Fits all poses of a scene on a sheet, at one scale for both axes, with x to the right and y up.</summary>
internal sealed class Viewport
{
    private const double RoomForTicks = 22, RoomForScaleBar = 28, MinHeight = 200;

    /// <summary>A map of many points is worth scrolling for, and may be so much higher.</summary>
    private const double CrowdStretch = 1.4;

    /// <summary>Points closer than this share of their coordinates differ by rounding alone.</summary>
    private const double Resolution = 1e-12;

    private readonly double centreX, centreY;

    public Viewport(Scene scene, Sheet sheet)
    {
        (centreX, double width) = Extent(scene, 0);
        (centreY, double height) = Extent(scene, 1);
        double left = scene.Axes.Count == 2 ? RoomForTicks : 1, right = sheet.Width - 1;
        double padding = 2 * sheet.Padding;
        double maxHeight = scene is { IsMap: true, NamesAll: false } ? CrowdStretch * sheet.MaxHeight : sheet.MaxHeight;
        double perUnit = Math.Max(width / (right - left - padding), height / (maxHeight - padding));
        bool isOnePoint = Math.Max(width, height) <= Resolution * Math.Max(Math.Abs(centreX), Math.Abs(centreY));
        Zoom = isOnePoint ? sheet.Width / Math.Max(Math.Abs(centreX) + Math.Abs(centreY), 1) : 1 / perUnit;
        Frame = new Box(left, 1, right, 1 + Math.Max(Zoom * height + padding, MinHeight));
        Height = Frame.Bottom + (scene.IsMap ? RoomForTicks : 0) + RoomForScaleBar;
    }

    /// <summary>The units of the drawing in one of the input.</summary>
    public double Zoom { get; }

    /// <summary>Where the points and their names may lie.</summary>
    public Box Frame { get; }

    /// <summary>The whole height, with the ticks and the scale bar below the frame.</summary>
    public double Height { get; }

    /// <summary>The input's coordinates of the frame's bottom left corner.</summary>
    public (double X, double Y) Origin => (centreX - Frame.Width / 2 / Zoom, centreY - Frame.Height / 2 / Zoom);

    public Spot SpotOf(Pose pose, int point) =>
        Frame.Centre.Moved(Zoom * (pose.Points[3 * point] - centreX), Zoom * (centreY - pose.Points[3 * point + 1]));

    private static (double Centre, double Length) Extent(Scene scene, int axis)
    {
        IEnumerable<double> values = scene.Poses.SelectMany(pose => pose.Points.Where((_, i) => i % 3 == axis));
        double min = values.Min(), max = values.Max();
        return ((min + max) / 2, max - min);
    }
}
