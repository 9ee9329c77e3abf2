namespace Espalier.Tests.Cli;

public sealed class AbsurdValueTests : IDisposable
{
    private readonly Sandbox box = new();

    public AbsurdValueTests()
    {
        box.Write("d.txt", Triangle(""));
        box.Write("good.txt", "0 0 0\n5 0 0\n0 12 0\n");
        box.Write("job.mdf", "instance: d\nwith file: d.txt\nmethod: spg\nwith startpoint: x.txt\n");
    }

    public void Dispose() => box.Dispose();

    [Theory]
    [InlineData("solve @d.txt --start @x.txt", "id,x,y,z\n2,0,0,0\n3,0,-4e200,0\n", 3)]
    [InlineData("solve @d.txt --start @x.txt --best-fit", "id,x,y,z\n2,9e59,0,0\n3,-9e59,0,0\n", 2)]
    [InlineData("solve @job.mdf", "0 0 0\n5 0 0\n0 1e99 0\n", 3)]
    [InlineData("verify @d.txt @x.txt", "0 0 0\n5e300 0 0\n0 12 0\n", 2)]
    [InlineData("verify @d.txt @good.txt --reference @x.txt", "3\n\nC 0 0 0\nC 5 0 0\nC 0 1e200 0\n", 5)]
    [InlineData("report @d.txt @x.txt -o @r.html", "x,y,z\n0,0,0\n5,0,0\n0,12,1e61\n", 4)]
    [InlineData("solve @x.txt", "1 2 0\n1 3 4e-100\n2 3 4e-100\n", 2)]
    [InlineData("analyze @x.txt", "1 2 3e-320\n1 3 4e-320\n2 3 5e-320\n", 1)]
    public void ItIsRefusedAtItsLine(string commandLine, string content, int line)
    {
        string path = box.Write("x.txt", content);

        Run run = box.Run(commandLine);

        Assert.Equal(2, run.Code);
        Assert.StartsWith($"{path}:{line}: ", run.Error);
    }

    [Fact]
    public void OneTinyDistanceAmongOthersIsAZero()
    {
        box.Write("x.txt", "1 2 1e-200\n1 3 4.5\n2 3 4.5\n");
        box.Write("c.txt", "0 0 0\n0 0 0\n4.5 0 0\n");

        Assert.Equal(0, box.Run("verify @x.txt @c.txt").Code);
    }

    [Theory]
    [InlineData("e-10", "solve @x.dat -o @x.pdb", 2, "cannot write: 3 decimals are too few")]
    [InlineData("e-10", "mdjeep -p @x.mdf", 2, "cannot write: 9 decimals are too few")]
    [InlineData("e-3", "solve @x.dat -o @x.pdb", 0, "warning: .*3 decimals are too few")]
    [InlineData("e-2", "solve @x.dat -o @x.pdb", 0, "^solved")]
    [InlineData("e-10", "solve @x.dat -o @x.cif", 0, "^solved")]
    [InlineData("e4", "solve @x.dat -o @x.pdb", 2, "no room for the coordinate")]
    public void AFormatThatIsTooCoarseSaysSo(string exponent, string commandLine, int code, string words)
    {
        box.Write("x.dat", Triangle(exponent));
        box.Write("x.mdf", "instance: x\nwith file: x.dat\nmethod: bp\n");
        int before = box.Files.Length;

        Run run = box.Run(commandLine);

        Assert.Equal((code, code == 0 ? before + 1 : before), (run.Code, box.Files.Length));
        Assert.Matches(words, run.Error);
    }

    private static string Triangle(string exponent) => $"1 2 5{exponent}\n1 3 12{exponent}\n2 3 13{exponent}\n";
}
