using System.Globalization;
using System.Numerics;
using System.Text;
using Espalier.Formats.Text;

namespace Espalier.Tests.Formats;

public sealed class NumberTests
{
    [Theory]
    [InlineData("F3")]
    [InlineData("F9")]
    [InlineData("F25")]
    [InlineData("R")]
    [InlineData("0.0000000000000000e+00")]
    [InlineData("0.000000000000000000e+00")]
    public void TheFastParserTakesNearlyAllLengthsAndRoundsThemRightly(string format)
    {
        var random = new Random(1);
        int taken = 0;
        for (int i = 0; i < 20_000; i++)
        {
            double value = (random.NextDouble() - 0.3) * Math.Pow(10, random.Next(-1, 5));
            taken += IsTakenRightly(value.ToString(format, CultureInfo.InvariantCulture)) ? 1 : 0;
        }

        Assert.InRange(taken, 19_000, 20_000);
    }

    [Fact]
    public void NumbersAtAndNearTheMiddleOfTwoDoublesAreRoundedRightly()
    {
        var random = new Random(2);
        int taken = 0;
        for (int i = 0; i < 20_000; i++)
        {
            // An odd number of 54 bits over a power of two lies halfway, and has as many decimals as that power.
            int decimals = random.Next(1, 60);
            BigInteger halfway = (2 * random.NextInt64(1L << 52, 1L << 53) + 1) * BigInteger.Pow(5, decimals);
            string digits = (halfway + random.Next(-1, 2)).ToString(CultureInfo.InvariantCulture);
            string text = digits.PadLeft(decimals + 1, '0').Insert(Math.Max(digits.Length - decimals, 1), ".");
            taken += IsTakenRightly(text) ? 1 : 0;
            taken += IsTakenRightly(text[..Math.Min(text.Length, random.Next(18, 24))]) ? 1 : 0;
        }

        Assert.InRange(taken, 5_000, 35_000);
    }

    [Fact]
    public void ShortTextsAreNumbersExactlyWhenTheyHaveDigitsAndOnePoint()
    {
        var random = new Random(3);
        for (int i = 0; i < 50_000; i++)
        {
            string text = new(random.GetItems<char>("012345678901234567890123456789...>/: ", random.Next(4, 9)));
            bool isNumber = text.Count('.') <= 1 && text.All(c => c == '.' || char.IsAsciiDigit(c));
            Assert.Equal(isNumber, IsTakenRightly(text));
        }
    }

    [Fact]
    public void LongTextsAreReadRightlyWhereverThePointIsAndRefusedForOneStrayCharacter()
    {
        var random = new Random(4);
        int taken = 0;
        for (int i = 0; i < 50_000; i++)
        {
            char[] text = random.GetItems<char>("0123456789", random.Next(16, 22 + i % 2 * 20));
            int point = random.Next(text.Length), stray = random.Next(text.Length);
            text[point] = '.';
            taken += IsTakenRightly(new string(text) + (i % 3 == 0 ? "" : "e-01")) ? 1 : 0;
            text[stray] = "./: >"[random.Next(stray == point ? 1 : 0, 5)];
            Assert.False(IsTakenRightly(new string(text)));
        }

        Assert.InRange(taken, 40_000, 50_000);
    }

    [Fact]
    public void DigitsThatAreCutOffStillDecideTheRounding()
    {
        var random = new Random(5);
        for (int i = 0; i < 20_000; i++)
        {
            // Halfway between two doubles, give or take the 25th decimal.
            double below = (1 + random.NextDouble()) * Math.Pow(10, random.Next(-9, 3));
            decimal halfway = (ExactOf(below) + ExactOf(Math.BitIncrement(below))) / 2 + random.Next(-2, 3) * 1e-25m;
            string text = halfway.ToString("F25", CultureInfo.InvariantCulture);

            Assert.True(Numbers.TryParse(text, out double value));
            Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), value);
        }

        static decimal ExactOf(double value) =>
            decimal.Parse(value.ToString("F25", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
    }

    [Theory]
    [InlineData("+1.5", 1.5)]
    [InlineData(".5", 0.5)]
    [InlineData("5.", 5)]
    [InlineData("1e3", 1000)]
    [InlineData("1.5E+30", 1.5e30)]
    [InlineData("1.5e-300", 1.5e-300)]
    [InlineData("1.25D+01", 12.5)]
    [InlineData("−2.5", -2.5)]
    [InlineData("123456789012345678901234567890.5", 123456789012345678901234567890.5)]
    public void OtherSpellingsAreRead(string text, double expected)
    {
        Assert.True(Numbers.TryParse(Encoding.UTF8.GetBytes(text), out double value));
        Assert.Equal(expected, value);
    }

    [Theory]
    [InlineData("")]
    [InlineData("-")]
    [InlineData(".")]
    [InlineData("1.5x")]
    [InlineData("1.2345678:")]
    [InlineData("1.234567/9")]
    [InlineData("1.5e")]
    [InlineData("1.5e+0x")]
    [InlineData("1.5.5")]
    [InlineData("1,5")]
    [InlineData("1e999")]
    [InlineData("NaN")]
    [InlineData("Infinity")]
    public void WhatIsNoFiniteNumberIsRefused(string text) =>
        Assert.False(Numbers.TryParse(Encoding.UTF8.GetBytes(text), out double _));

    private static bool IsTakenRightly(string text)
    {
        if (!DoubleParser.TryParse(Encoding.ASCII.GetBytes(text), out double value))
        {
            return false;
        }

        Assert.True(double.Parse(text, CultureInfo.InvariantCulture).Equals(value), text);
        return true;
    }
}
