using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Espalier.Numerics;

/// <summary>A function to minimize. To break a minimization off, it throws.</summary>
internal interface IObjective
{
    /// <summary>Whether the point last evaluated is good enough to stop at.</summary>
    bool IsSatisfied => false;

    /// <summary>Returns the value at <paramref name="x"/>, and overwrites <paramref name="gradient"/>.</summary>
    double Evaluate(ReadOnlySpan<double> x, Span<double> gradient);
}

/// <summary>A positive definite guess at the inverse Hessian, up to a factor.</summary>
internal interface IPreconditioner
{
    /// <summary>Adapts to the point last evaluated.</summary>
    void Update();

    /// <summary>Multiplies a vector by the guess, in place.</summary>
    void Apply(Span<double> vector);
}

/// <summary>When a minimization ends, and how it steps.</summary>
/// <param name="MaxIterations">The most steps to take.</param>
/// <param name="Tolerance">Stop when a few steps in a row each gain less than this fraction of the value.</param>
/// <param name="MaxStep">The most that one variable may change in one step.</param>
/// <param name="Preconditioner">Updated at the start and after every few steps.</param>
internal readonly record struct LbfgsSettings(
    int MaxIterations,
    double Tolerance = 1e-9,
    double MaxStep = double.PositiveInfinity,
    IPreconditioner? Preconditioner = null)
{
    /// <summary>Whether the preconditioner has the right size too, so that even the first step is a full one.</summary>
    public bool IsScaled { get; init; }

    /// <summary>How many steps in a row must gain too little. One is enough where they are nearly Newton's.</summary>
    public int SlowSteps { get; init; } = 3;
}

/// <summary>
/// Limited-memory BFGS with a backtracking line search. One instance serves any number of runs of any size, and
/// allocates only when a problem is larger than all before it. No test depends on the units of the problem.
/// </summary>
/// <param name="memory">How many of the latest steps shape the next.</param>
internal sealed class Lbfgs(int memory = 8)
{
    private const double SufficientDecrease = 1e-4;
    private const int MaxBacktracks = 24;
    private const int StepsPerUpdate = 4;

    private readonly double[] curvatures = new double[memory];
    private readonly double[] projections = new double[memory];
    private double[] storage = [];
    private int size;
    private int newest;
    private int remembered;

    /// <summary>The number of steps that the last run took.</summary>
    public int Iterations { get; private set; }

    private Span<double> Gradient => Row(0);

    private Span<double> Direction => Row(1);

    private Span<double> Trial => Row(2);

    private Span<double> TrialGradient => Row(3);

    /// <summary>
    /// Moves <paramref name="x"/> downhill and returns the value there. The objective's last evaluation is at the
    /// point returned, so whatever it has cached describes the answer.
    /// </summary>
    public double Minimize(IObjective objective, Span<double> x, in LbfgsSettings settings)
    {
        Reset(x.Length);
        double value = objective.Evaluate(x, Gradient);
        int slowSteps = 0;
        while (Iterations < settings.MaxIterations && slowSteps < settings.SlowSteps && !objective.IsSatisfied)
        {
            if (Iterations % StepsPerUpdate == 0)
            {
                settings.Preconditioner?.Update();
            }

            Iterations++;
            ChooseDirection(settings.Preconditioner);
            if (TryStep(objective, x, value, settings, out double lower))
            {
                slowSteps = value - lower <= settings.Tolerance * Math.Abs(value) ? slowSteps + 1 : 0;
                value = lower;
                continue;
            }

            // The history may have misled us, so plain descent gets one try.
            value = objective.Evaluate(x, Gradient);
            if (remembered == 0)
            {
                break;
            }

            remembered = 0;
        }

        return value;
    }

    /// <summary>The scalar product, summed in an order that depends on neither the processor nor alignment.</summary>
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ReadOnlySpan<Vector256<double>> wideA = MemoryMarshal.Cast<double, Vector256<double>>(a);
        ReadOnlySpan<Vector256<double>> wideB = MemoryMarshal.Cast<double, Vector256<double>>(b[..a.Length]);
        Vector256<double> even = default, odd = default;
        int block = 0;
        for (; block + 1 < wideA.Length; block += 2)
        {
            even += wideA[block] * wideB[block];
            odd += wideA[block + 1] * wideB[block + 1];
        }

        even += odd;
        double sum = even[0] + even[1] + (even[2] + even[3]);
        for (int i = block * Vector256<double>.Count; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    /// <summary>Sets <paramref name="result"/>, which may be either input, to a + factor·b.</summary>
    public static void AddScaled(ReadOnlySpan<double> a, double factor, ReadOnlySpan<double> b, Span<double> result) =>
        TensorPrimitives.MultiplyAdd(b, factor, a, result);

    private void Reset(int variables)
    {
        size = variables;
        remembered = 0;
        Iterations = 0;
        int needed = checked((4 + 2 * memory) * size);
        if (storage.Length < needed)
        {
            storage = new double[Math.Max(needed, storage.Length + storage.Length / 2)];
        }
    }

    /// <summary>The two-loop recursion. <see cref="Direction"/> then points uphill.</summary>
    private void ChooseDirection(IPreconditioner? preconditioner)
    {
        Span<double> direction = Direction;
        Gradient.CopyTo(direction);
        for (int age = 0; age < remembered; age++)
        {
            int slot = SlotOf(age);
            projections[slot] = Dot(Step(slot), direction) / curvatures[slot];
            AddScaled(direction, -projections[slot], GradientChange(slot), direction);
        }

        preconditioner?.Apply(direction);
        if (remembered > 0)
        {
            TensorPrimitives.Multiply(direction, Scale(preconditioner), direction);
        }

        for (int age = remembered - 1; age >= 0; age--)
        {
            int slot = SlotOf(age);
            double correction = projections[slot] - Dot(GradientChange(slot), direction) / curvatures[slot];
            AddScaled(direction, correction, Step(slot), direction);
        }
    }

    /// <summary>The factor that gives the preconditioner the curvature met on the latest step.</summary>
    private double Scale(IPreconditioner? preconditioner)
    {
        GradientChange(newest).CopyTo(Trial);
        preconditioner?.Apply(Trial);
        return curvatures[newest] / Dot(GradientChange(newest), Trial);
    }

    private bool TryStep(
        IObjective objective, Span<double> x, double value, in LbfgsSettings settings, out double lower)
    {
        lower = value;
        double slope = Dot(Gradient, Direction);
        if (!(slope > 0 && double.IsFinite(slope)))
        {
            return false;
        }

        // With no history, aim for the bottom of a parabola that touches zero, as a sum of squares would.
        double length = remembered > 0 || value == 0 || settings.IsScaled ? 1 : 2 * Math.Abs(value) / slope;
        if (double.IsFinite(settings.MaxStep))
        {
            double largest = Math.Abs(TensorPrimitives.MaxMagnitude<double>(Direction));
            length = Math.Min(length, settings.MaxStep / largest);
        }

        for (int tries = 0; tries < MaxBacktracks; tries++)
        {
            AddScaled(x, -length, Direction, Trial);
            lower = objective.Evaluate(Trial, TrialGradient);
            if (lower < value && lower <= value - SufficientDecrease * length * slope)
            {
                Accept(x);
                return true;
            }

            double bottom = 0.5 * slope * length / (lower - value + slope * length);
            length *= bottom > 0.1 ? Math.Min(bottom, 0.5) : 0.1;
        }

        return false;
    }

    private void Accept(Span<double> x)
    {
        int slot = (newest + 1) % memory;
        AddScaled(Trial, -1, x, Step(slot));
        AddScaled(TrialGradient, -1, Gradient, GradientChange(slot));
        Trial.CopyTo(x);
        TrialGradient.CopyTo(Gradient);
        curvatures[slot] = Dot(Step(slot), GradientChange(slot));
        if (curvatures[slot] > 0)
        {
            newest = slot;
            remembered = Math.Min(remembered + 1, memory);
        }
        else
        {
            // A step over a hump would make the matrix indefinite. It is forgotten, with the oldest that it overwrote.
            remembered = Math.Min(remembered, memory - 1);
        }
    }

    private int SlotOf(int age) => (newest - age + memory) % memory;

    private Span<double> Step(int slot) => Row(4 + 2 * slot);

    private Span<double> GradientChange(int slot) => Row(5 + 2 * slot);

    private Span<double> Row(int index) => storage.AsSpan(index * size, size);
}
