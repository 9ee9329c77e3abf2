using System.Text.RegularExpressions;
using Espalier.Cli.Commands;
using Espalier.Cli.Shell;
using Espalier.Formats;
using Espalier.Formats.Distances;
using Espalier.Numerics;
using Espalier.Proteins;

namespace Espalier.Tests.Cli;

public sealed class SolveCommandTests : IDisposable
{
    private const string Triangle = "1 2 3\n2 3 4\n1 3 5\n";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void CsvGoesToStandardOutputAndTheSummaryToStandardError()
    {
        Run run = Sandbox.Espalier("solve", sandbox.Write("t.txt", Triangle), "--dim", 2, "--all");

        Assert.Equal("solution,id,x1,x2\n1,1,0,0\n1,2,3,0\n1,3,3,4\n2,1,0,0\n2,2,3,0\n2,3,3,-4\n", run.Output);
        Assert.StartsWith("solved: Found 2 solutions; there are no others.", run.Error);
    }

    [Theory]
    [InlineData("", "\n1,18,")]
    [InlineData("--json", "\"natural_hand\":true")]
    [InlineData("-o OUT", "ATOM     18  C   ALA")]
    [InlineData("-o OUT --json", "ATOM     18  C   ALA")]
    public void ThePlainCommandLineDoesWhatTheParsedOneDoes(string options, string sign)
    {
        string output = sandbox.Write("out.pdb", "");
        string[] words = [.. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)];
        string[] plain = ["solve", Backbone(65), .. words.Select(word => word == "OUT" ? output : word)];
        string[] parsed = ["solve", "--seed", "1", .. plain[1..]];
        var silent = new Terminal(Stream.Null, Stream.Null, isInteractive: false);

        Assert.Equal((0, null), (SolveCommand.TryRunPlain(plain, silent), SolveCommand.TryRunPlain(parsed, silent)));
        Assert.Contains(sign, EverythingFrom(plain));
        Assert.Equal(EverythingFrom(parsed), EverythingFrom(plain));

        string EverythingFrom(string[] line)
        {
            File.WriteAllText(output, "");
            Run run = Sandbox.Espalier(line);
            string text = $"{run.Code}\n{run.Output}\n{run.Error}\n{File.ReadAllText(output)}";
            return Regex.Replace(text, @"; [\d.]+ m?s\n|""seconds"":[^,]+", "");
        }
    }

    [Fact]
    public void JsonHasTheCountAsTextAndTheNodesOfEachLevel()
    {
        string path = sandbox.Write("c.txt", Planted.Dmdgp(Planted.Chain(7, new SeededRandom(1)), (1, 6)).ToList());

        var json = Sandbox.Espalier("solve", path, "--method", "bp", "--count", "--json").Json;

        Assert.Equal(
            ("solved", "4", true),
            (
                json.GetProperty("status").GetString(),
                json.GetProperty("solutions").GetString(),
                json.GetProperty("complete").GetBoolean()));
        Assert.Equal("[1,1,1,2,4,8,4]", json.GetProperty("nodes_per_level").GetRawText());
        Assert.Equal("4\n", Sandbox.Espalier("solve", path, "--count").Output);
    }

    [Theory]
    [InlineData(-65, "auto", ".pdb")]
    [InlineData(65, "auto", ".cif")]
    [InlineData(65, "bp", ".pdb")]
    public void AProteinComesOutWithNegativePhi(double phi, string method, string extension)
    {
        string output = sandbox.PathOf("out" + extension);

        Run run = Sandbox.Espalier("solve", Backbone(phi), "--method", method, "-o", output);

        Atom[] atoms = [.. StructureFile.Read(output).Models[0]];
        Assert.Contains("natural hand", run.Error);
        Assert.Equal(("C", "ALA", 6), (atoms[^1].Name, atoms[^1].ResidueName, atoms[^1].Residue.Number));
        Assert.Equal(
            -1, Chirality.Of(new Embedding(3, [.. atoms.SelectMany(atom => (double[])[atom.X, atom.Y, atom.Z])]))[5]);
    }

    [Fact]
    public void AReportIsWrittenEvenWhenThereIsNoSolution()
    {
        string page = sandbox.PathOf("no.html");

        Sandbox.Espalier("solve", sandbox.Write("t.txt", "1 2 3\n2 3 4\n1 3 50\n"), "--report", page);

        Assert.Contains("The triangle of 1, 2 and 3 is broken", File.ReadAllText(page));
    }

    [Fact]
    public void XyzHasAFrameForEachSolution()
    {
        Sandbox.Espalier("solve", sandbox.Write("t.txt", Triangle), "--dim", 2, "--all", "-o", sandbox.PathOf("o.xyz"));

        Assert.EndsWith(
            "X 3 4 0\n3\nsolution 2\nX 0 0 0\nX 3 0 0\nX 3 -4 0\n", File.ReadAllText(sandbox.PathOf("o.xyz")));
    }

    [Theory]
    [InlineData("1 2 3\n2 3 oops\n", 2)]
    [InlineData("1 2 3\n2 3 4\n1 3 50\n", 1)]
    public void AFailureLeavesTheEarlierOutputAndNothingElse(string distances, int code)
    {
        string output = sandbox.Write("kept.csv", "earlier");

        Assert.Equal(code, Sandbox.Espalier("solve", sandbox.Write("t.txt", distances), "-o", output).Code);
        Assert.Equal("earlier", File.ReadAllText(output));
        Assert.Equal(2, Directory.GetFiles(sandbox.Folder).Length);
    }

    [Theory]
    [InlineData("no such folder", "-o", "missing/out.csv")]
    [InlineData("must end in", "-o", "out.docx")]
    [InlineData("only .csv", "--dim", "4", "-o", "out.pdb")]
    [InlineData("only one of", "--all", "--count")]
    [InlineData("no option --tolerence", "--tolerence", "1")]
    [InlineData("not '0,001'", "--tolerance", "0,001")]
    [InlineData("--shard takes", "--shard", "3/3")]
    public void BadUsageIsExplained(string message, params string[] options)
    {
        Run run = Sandbox.Espalier([
            "solve",
            sandbox.Write("t.txt", Triangle),
            .. options.Select(word => word.Contains("out.") ? sandbox.PathOf(word) : word),
        ]);

        Assert.Equal(2, run.Code);
        Assert.Contains(message, run.Error);
    }

    [Fact]
    public void AFullDiskIsAClearError()
    {
        Assert.SkipUnless(File.Exists("/dev/full"), "Only Linux has a device that is always full.");

        Run run = Sandbox.Espalier("solve", sandbox.Write("t.txt", Triangle), "-o", "/dev/full");

        Assert.Equal((2, "/dev/full: cannot write: No space left on device\n"), (run.Code, run.Error));
    }

    [Theory]
    [InlineData(".pdb")]
    [InlineData(".cif")]
    public void ALimitLeavesAValidFileOfWholeSolutions(string extension)
    {
        string path = sandbox.Write("endless.txt", Planted.Dmdgp(Planted.Chain(50, new SeededRandom(1))).ToList());

        Run run = Sandbox.Espalier(
            "solve", path, "--all", "--time-limit", 1, "--json", "-o", sandbox.PathOf("part" + extension));

        var models = StructureFile.Read(sandbox.PathOf("part" + extension)).Models;
        Assert.Equal((3, $"{models.Count}"), (run.Code, run.Json.GetProperty("solutions").GetString()));
        Assert.All(models, model => Assert.Equal(50, model.Count));
    }

    [Fact]
    public void NamesStayTextAndComeBackAsAnchors()
    {
        string path = sandbox.Write("n.csv", "=1+1,\"a,\"\"b\",3\n\"a,\"\"b\",\e[2Jx,4\n=1+1,\e[2Jx,5\n");
        string output = sandbox.PathOf("n-out.csv");

        Sandbox.Espalier("solve", path, "--dim", 2, "-o", output);
        Run again = Sandbox.Espalier("solve", path, "--dim", 2, "--start", output);
        Run broken = Sandbox.Espalier("solve", sandbox.Write("b.txt", "a b\u009B2J 3\nb\u009B2J c 4\na c 50\n"));

        Assert.Contains("\n1,'=1+1,", again.Output);
        Assert.Contains("\n1,\"a,\"\"b\",", again.Output);
        Assert.Equal(File.ReadAllText(output), again.Output);
        Assert.Contains(@"b\u009B2J", broken.Error);
    }

    [Fact]
    public void AnMdJeepJobWritesMdJeepsFiles()
    {
        sandbox.Write("odd.dat", "3:3:x:2:1:CA:N\n4:4:x:3:2:C:CA\n5:5:x:3:1:C:N\n");
        string job = sandbox.Write("job.mdf", """
            # The file is found beside the job.
            instance: odd
            with file: nowhere.dat
            with file: odd.dat
            with format: LB ub ignore Id1 Id2 Name1 Name2
            with separator: ':'
            method: bp
            with tolerance: 0.001
            refinement: spg
            with eta: 0.99
            """);

        Assert.Equal(0, Sandbox.Espalier("mdjeep", "-1", "-nomonitor", "-p", job).Code);
        Assert.Equal(0, Sandbox.Espalier("mdjeep", "-P", "-f", "pdb", "-sym", 1, job).Code);

        Assert.Equal(
            " 3 C   3.000000000   4.000000000   0.000000000", File.ReadAllLines(sandbox.PathOf("odd.txt"))[2]);
        Assert.Equal(
            ["MODEL        1", "ATOM      1  N   UNK A   0       0.000   0.000   0.000 "],
            File.ReadAllLines(sandbox.PathOf("odd.pdb"))[1..3]);
        Assert.Equal(0.001, Sandbox.Espalier("solve", job, "--json").Json.GetProperty("tolerance").GetDouble());
    }

    [Fact]
    public void MdJeepsHalvesAreMirrorImages()
    {
        sandbox.Write("c.nmr", Planted.Dmdgp(Planted.Chain(5, new SeededRandom(1)), (0, 4)).ToList());
        string job = sandbox.Write("job.mdf", "instance: c\nwith file: c.nmr\nmethod: bp\n");

        double[] Heights(int half)
        {
            Sandbox.Espalier("mdjeep", "-P", "-sym", half, job);
            return [.. File.ReadLines(sandbox.PathOf("c.txt")).Skip(1).Select(row => double.Parse(row[^13..], null))];
        }

        Assert.Equal(5, Heights(1).Length);
        Assert.Equal(Heights(1), Heights(2).Select(z => -z));
    }

    [Fact]
    public void AMutatedMdFileGivesAResultOrALocatedError()
    {
        sandbox.Write("t.txt", Triangle);
        const string job =
            "instance: t\nwith file: t.txt\nwith format: Id1 Id2 lb\nwith separator: ';'\n"
            + "method: bp\nwith maxtime: 9\n";

        Mutations.AreReadOrRefused(
            sandbox.PathOf("job.mdf"),
            job,
            source => MdFile.Read(source).ReadInstance(new DistanceFileOptions()),
            Mutations.AssertSound);
    }

    /// <summary>Six residues of N, CA and C in a helix, in eight columns.</summary>
    private string Backbone(double phi)
    {
        Embedding truth = Planted.Chain(
            [.. Enumerable.Range(0, 5).SelectMany(_ => (double[])[0.7 * phi, 175, phi])], new SeededRandom(1));
        string[] names = ["N", "CA", "C"];
        IEnumerable<string> rows = Planted.Dmdgp(truth, Planted.Pairs(18)).Edges.ToArray().Select(edge =>
            $"{edge.U + 1} {edge.V + 1} {edge.Lower} {edge.Upper} {names[edge.U % 3]} {names[edge.V % 3]} ALA ALA\n");
        return sandbox.Write("helix.nmr", string.Concat(rows));
    }
}
