namespace Espalier.Rounded;

internal static class Tune
{
    public static readonly double[][]? Truth = Environment.GetEnvironmentVariable("TRUTH") is string f ? [.. File.ReadLines(f).Select(l => l.Split(' ').Select(double.Parse).ToArray())] : null;
    public static double Get(string name, double value) => Environment.GetEnvironmentVariable(name) is string s ? double.Parse(s, System.Globalization.CultureInfo.InvariantCulture) : value;
    public static readonly double MinSteps = Get("MINSTEPS", 2), Trust = Get("TRUST", 1.5), MinRes = Get("MINRES", 0.22), Log = Get("LOG", 0),
        Agree = Get("AGREE", 2), Pen = Get("PEN", 3), Over = Get("OVER", 1), Keep = Get("KEEP", 16), Window = Get("WINDOW", 14), Rank = Get("RANK", 2), Work = Get("WORK", 1),
        Refined = Get("REFINED", 8), Bits = Get("BITS", 0.5), Lambda = Get("LAMBDA", 0.7), Stop = Get("STOP", 1), Untried = Get("UNTRIED", 8), Sat = Get("SAT", 0.05), Gain = Get("GAIN", 0.5), Cap = Get("CAP", 0), Lazy = Get("LAZY", 99), Free = Get("FREE", 1), A = Get("A", 0), B = Get("B", 0), C = Get("C", 0);
}
