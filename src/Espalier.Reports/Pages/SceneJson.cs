using System.Buffers;
using System.Text;
using System.Text.Json;
using Espalier.Reports.Summaries;

namespace Espalier.Reports.Pages;

/// <summary>What the scripts are told of a scene: the names of its points, and all that the 3D view draws.</summary>
internal static class SceneJson
{
    /// <summary>The viewer's sizes suit bonds of about this length.</summary>
    private const double Bond = 1.5;

    /// <summary>A network of fewer points is drawn with balls no larger than for this many.</summary>
    private const int MinCrowd = 125;

    /// <summary>The default encoder escapes the angle brackets with which a name could end its element.</summary>
    public static Html Of(Scene scene, bool hasViewer)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer))
        {
            IEnumerable<string> names = Enumerable.Range(0, scene.PointCount).Select(scene.NameOf);
            json.WriteStartObject();
            json.WriteArray("names", names.Select(Wording.Printable), json.WriteStringValue);
            if (hasViewer)
            {
                WriteSpace(json, scene);
            }

            json.WriteEndObject();
        }

        return new Html(Encoding.UTF8.GetString(buffer.WrittenSpan));
    }

    private static void WriteSpace(Utf8JsonWriter json, Scene scene)
    {
        double zoom = scene.AlphaTrace is null ? Bond / Spacing(scene) : AlphaTrace.UsualStep / scene.AlphaTrace.Step;
        json.WriteBoolean("isChain", scene.IsChain);
        json.WriteBoolean("namesAll", scene.NamesAll);
        json.WriteArray("palette", ChainColours.Palette, json.WriteStringValue);
        json.WriteArray("links", Scene.EndsOf(scene.Links), json.WriteNumberValue);
        json.WriteArray("proof", Scene.EndsOf(scene.Proof), json.WriteNumberValue);
        json.WriteObjects("runs", scene.AlphaTrace?.Runs ?? [], WritePoints);
        json.WriteObjects("marks", scene.Marks, marks =>
        {
            json.WriteString("kind", marks.Kind.Name);
            json.WriteString("ink", marks.Kind.Ink.Name);
            WritePoints(marks.Points);
        });
        json.WriteObjects("poses", scene.Poses, pose =>
        {
            string[] shapes = SecondaryStructure.Of(scene.AlphaTrace?.In(pose) ?? []);
            json.WriteArray("points", pose.Points.Select(x => Math.Round(zoom * x, 2)), json.WriteNumberValue);
            json.WriteArray("violated", Scene.EndsOf(pose.Violated), json.WriteNumberValue);
            json.WriteArray("shapes", shapes, json.WriteStringValue);
        });

        void WritePoints(IEnumerable<int> points) => json.WriteArray("points", points, json.WriteNumberValue);
    }

    /// <summary>The usual distance between neighbours: a chain's link, or the share of a network's extent.</summary>
    private static double Spacing(Scene scene)
    {
        Pose pose = scene.Poses[0];
        double extent = pose.Points.Select((value, i) => Math.Abs(value - pose.Points[i % 3])).Max();
        double spacing = scene is { IsChain: true, Links.Count: > 0 }
            ? scene.Links.Average(link => (pose.At(link.U) - pose.At(link.V)).Length)
            : 0.3 * extent / Math.Cbrt(Math.Max(scene.PointCount, MinCrowd));
        return spacing > 0 ? spacing : 1;
    }
}
