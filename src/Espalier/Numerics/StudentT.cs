namespace Espalier.Numerics;

/// <summary>Student's t distribution: that of an error over an estimate of its standard deviation.</summary>
internal static class StudentT
{
    /// <summary>Beyond this the distribution hardly changes, and the critical values are a little too large.</summary>
    private const int MaxFreedom = 400;

    private const int Bisections = 50;

    /// <summary>The value that |t| exceeds with the given probability.</summary>
    public static double Critical(double probability, long freedom)
    {
        int degrees = (int)Math.Clamp(freedom, 1, MaxFreedom);
        double low = 0, high = Math.PI / 2;
        for (int step = 0; step < Bisections; step++)
        {
            double middle = (low + high) / 2;
            if (1 - Within(middle, degrees) > probability)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return Math.Sqrt(degrees) * Math.Tan(low);
    }

    /// <summary>The probability that |t| is below √ν·tan θ, as a finite series in cos θ.</summary>
    private static double Within(double theta, int degrees)
    {
        (double sin, double cos) = Math.SinCos(theta);
        bool isOdd = degrees % 2 == 1;
        double term = isOdd ? cos : 1, sum = 0;
        for (int power = degrees % 2; power <= degrees - 2; power += 2)
        {
            sum += term;
            term *= cos * cos * (power + 1) / (power + 2);
        }

        return isOdd ? 2 / Math.PI * (theta + sin * sum) : sin * sum;
    }
}
