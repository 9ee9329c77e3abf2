using System.Text;
using Espalier.Formats;
using static Espalier.Tests.Support.Tables;

namespace Espalier.Tests.Formats;

public sealed class NpyTests
{
    private static readonly double[] Square = [0, 3, 4, 3, 0, 5, 4, 5, 0];

    [Theory]
    [InlineData("<f8")]
    [InlineData(">f8")]
    [InlineData("<f4")]
    [InlineData("<f2")]
    [InlineData("<i8")]
    [InlineData(">i4")]
    [InlineData("<u2")]
    [InlineData("|u1")]
    public void EveryTypeOfNumberIsRead(string type) =>
        Assert.Equal("1-2 3; 1-3 4; 2-3 5", Spell(Read(Npy(type, "3, 3", Square)).Instance));

    [Theory]
    [InlineData("3,", false, new[] { 3, double.NaN, 5 }, "1-2 3; 2-3 5")]
    [InlineData("3, 1", false, new[] { 3, 4, double.PositiveInfinity }, "1-2 3; 1-3 4")]
    [InlineData("2, 3", false, new[] { 0, 1, 2.5, 1, 7, 3.5 }, "0-1 2.5; 1-7 3.5")]
    [InlineData("2, 3", true, new[] { 0, 1, 1, 7, 2.5, 3.5 }, "0-1 2.5; 1-7 3.5")]
    [InlineData("2, 4", false, new[] { 0, 1, 2.5, 3, 1, 2, 3.5, double.NaN }, "0-1 2.5 to 3; 1-2 at least 3.5")]
    public void TheShapeTellsTheLayout(string shape, bool isByColumn, double[] values, string edges) =>
        Assert.Equal(edges, Spell(Read(Npy("<f8", shape, values, isByColumn)).Instance));

    [Theory]
    [InlineData(false, new[] { 0, 3.5, 3, 0 })]
    [InlineData(true, new[] { 0, 3, 3.5, 0 })]
    public void BoundsKeepTheirSidesInEitherOrder(bool isByColumn, double[] values)
    {
        byte[] file = Npy("<f8", "2, 2", values, isByColumn);

        Assert.Equal("1-2 3 to 3.5", Spell(Read(file, new() { Layout = DistanceLayout.BoundsMatrix }).Instance));
        Assert.Contains("--bounds-matrix", Refusal(file));
    }

    [Theory]
    [InlineData("|O", "3, 3", "astype(float)")]
    [InlineData("<c8", "3, 3", "astype(float)")]
    [InlineData("<f8", "1, 3, 3", "an array of shape (1, 3, 3) is neither")]
    [InlineData("<f8", "9,", "such as 6 or 10, and not 9")]
    [InlineData("<f8", "4, 4", "cut off after 9 of 16 values")]
    [InlineData("<f8", "19000, 19000", "cut off after 9 of")]
    [InlineData("<f8", "3,", "more in this file than one array")]
    [InlineData("<f8", "9000000000, 9000000000", "there are more than 200,000,000 distances")]
    [InlineData("<f8", "3, -3", "damaged")]
    public void WhatIsNoMatrixIsRefused(string type, string shape, string message) =>
        Assert.Contains(message, Refusal(Npy(type, shape, Square)));

    [Fact]
    public void ADamagedArrayGivesAResultOrAnError() => Mutations.OfBytesAreReadOrRefused(Npy("<f8", "3, 3", Square));

    private static byte[] Npy(string type, string shape, double[] values, bool isByColumn = false)
    {
        string header =
            $"{{'descr': '{type}', 'fortran_order': {isByColumn}, 'shape': ({shape}), }}".PadRight(117) + "\n";
        List<byte> bytes = [0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. Encoding.ASCII.GetBytes(header)];
        foreach (double value in values)
        {
            byte[] little = type[1..] switch
            {
                "f2" => BitConverter.GetBytes((Half)value),
                "f4" => BitConverter.GetBytes((float)value),
                ['i' or 'u', char size] => BitConverter.GetBytes((long)value)[..(size - '0')],
                _ => BitConverter.GetBytes(value),
            };
            bytes.AddRange(type[0] == '>' ? little.Reverse() : little);
        }

        return [.. bytes];
    }
}
