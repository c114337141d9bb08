using System.Text;
using System.Text.Json;
using CsCheck;
using FsiSolver.IO;
using FsiSolver.Sparse;
using FsiSolver.TimeStepping;

namespace FsiSolver.Tests.IO;

public sealed class RecordTests : IDisposable
{
    private const string Peer = "STRONG MOTION RECORD\nMade up, 1/2/2000, Station 9, 90\nACCELERATION TIME SERIES IN UNITS OF G\nNPTS=      4, DT=   .0200 SEC,\n  .1000000E+00 -.2500000E+00  .5000000E-01\n  .0000000E+00\n";
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(Peer, null, null)]
    [InlineData("RECORD\r\nMade up\r\nACCELERATION TIME HISTORY IN UNITS OF G\r\n4    0.0200    NPTS, DT\r\n0.1E+00-0.25E+00 0.5D-01 0.0\r\n", null, null)]
    [InlineData("time,acc (g)\n0,0.1\n0.02,-0.25\n0.04,0.05\n0.06,0\n", null, null)]
    [InlineData("\"t [s]\";\"a [g]\"\n0;0,1\n0,02;-0,25\n\n0,04;0,05\n0,06;0\n", null, null)]
    [InlineData("# spacing of 0.02 sec\n# The units are (g)\n0.1 -0.25 0.05\n0\n# end\n", null, null)]
    [InlineData("5.00\t0.1\n5.02\t-0.25\n5.04\t0.05\n5.06\t0\n", null, "g")]
    [InlineData("0.1\n-0.25\n0.05\n0\n", 0.02, "G")]
    public void One_record_is_read_from_each_layout(string text, double? step, string unit)
    {
        Accelerogram record = Accelerogram.Read(scratch.Write("a.txt", text), new() { Step = step, Unit = unit });
        record.Values.ToArray().Should().Equal(0.1, -0.25, 0.05, 0);
        (record.Step, record.Unit, record.Peak).Should().Be((0.02, "g", 0.25));
        record.ToSignal("mm").At(0.01).ShouldBeNear(-0.075 * 9806.65, 1e-13);
    }

    [Theory]
    [InlineData("m/s2", 1)]
    [InlineData("cm/s^2", 0.01)]
    [InlineData("gal", 0.01)]
    [InlineData("in/sec/sec", 0.0254)]
    public void Units_are_converted(string unit, double metres) => Accelerogram.Read(scratch.Write("a.txt", $"t (s), a ({unit})\n0, 2\n1, 2\n")).ToSignal().At(0.5).ShouldBeNear(2 * metres, 1e-15);

    [Theory]
    [InlineData("0.1\n0.2\n", null, "g", "*does not state its step*")]
    [InlineData("0.1\n0.2\n", 0.01, null, "*does not state its unit*g, m/s2, cm/s2*")]
    [InlineData("Peak of 0.32 g\n0.1\n0.2\n", 0.01, null, "*does not state its unit*")]
    [InlineData("RECORD\nMade up\nVELOCITY TIME SERIES IN UNITS OF CM/S\nNPTS= 2, DT= .01 SEC\n1 2\n", null, "g", "*line 3*a velocity, not an acceleration*")]
    [InlineData("t, v (cm/s)\n0,1\n1,2\n", null, "g", "*line 1*a velocity*")]
    [InlineData(Peer + " 0.3\n", null, null, "*line 4*announces 4 samples*holds 5*")]
    [InlineData(Peer, 0.01, null, "*step of 0.02, but the step given for it is 0.01*")]
    [InlineData(Peer, null, "m/s2", "*is in g, but the unit given for it is m/s2*")]
    [InlineData(Peer, null, "furlong", "*'furlong' is not one of acceleration*")]
    [InlineData("0 1\n0.01 2\n0.03 1\n", null, "g", "*line 3*equal steps*")]
    [InlineData("0,1\n0,25\n0,3\n", 0.01, "g", "*decimal commas*")]
    [InlineData("0 1 5\n1 2 5\n2 1 5\n3 0 5\n", 1.0, "g", "*column of times and 2 others*")]
    [InlineData("0 1\n1 NaN\n2 1\n", null, "g", "*line 2*finite numbers*")]
    [InlineData("t,a (g)\nn/a,0\n1,2\n2,1\n", null, null, "*line 2*first row*")]
    [InlineData("t,a (g)\n0,#DIV/0!\n1,2\n2,1\n", null, null, "*line 2*first row*")]
    [InlineData("", null, null, "*holds no record*")]
    public void A_doubtful_record_is_refused_by_its_cause(string text, double? step, string unit, string message) =>
        FluentActions.Invoking(() => Accelerogram.Read(scratch.Write("a.txt", text), new() { Step = step, Unit = unit })).Should().Throw<InputFileException>().WithMessage(message);

    [Fact]
    public void A_damaged_record_raises_nothing_but_a_refusal() =>
        Gen.Select(Gen.OneOfConst(Peer, "t,a (g)\n0,1\n1,2\n2,3\n"), Gen.Int[0, 200], Gen.Select(Gen.Int[0, 200], Gen.Char["0123456789.,;-e \n#"]).Array[0, 4]).ForAll(3000, test =>
        {
            var text = new StringBuilder(test.Item1[..Math.Max(1, test.Item1.Length - test.Item2 % 20)]);
            foreach ((int at, char letter) in test.Item3) text[at % text.Length] = letter;
            (Record.Exception(() => new RecordReader("a", text.ToString(), new()).Read().ToSignal()) is var error && error is null or InputFileException).Should().BeTrue($"{text}: {error}");
        });

    [ReferenceDataFact]
    public void Public_records_have_their_known_contents_and_El_Centro_its_published_response()
    {
        JsonProperty[] files = [.. ReferenceData.Expected.GetProperty("records").EnumerateObject().Where(file => file.Value.GetProperty("format").GetString() != "k-net")];
        files.Should().HaveCountGreaterThan(10);
        foreach ((string name, JsonElement known) in files.Select(file => (file.Name, file.Value)))
        {
            Accelerogram Read() => Accelerogram.Read(
                ReferenceData.PathOf($"data/{name}"),
                new() { Step = known.GetProperty("dt_stated_in_file").GetBoolean() ? null : known.GetProperty("dt").GetDouble(), Unit = known.GetProperty("unit_stated_in_file").GetBoolean() ? null : "g" });
            if (known.GetProperty("quantity").GetString() == "velocity")
            {
                Checks.Refused(Read, "*a velocity, not an acceleration*");
                continue;
            }

            (Read().Values.Length, Read().Step, Read().Unit, Read().Peak).Should().Be(
                (known.GetProperty("samples").GetInt32(), known.GetProperty("dt").GetDouble(), known.GetProperty("unit").GetString().Replace("^", ""), known.GetProperty("peak_abs").GetDouble()), name);
        }

        // Chopra, Dynamics of Structures: peak displacements in inches at 2 % damping.
        Signal ground = Accelerogram.Read(ReferenceData.PathOf("data/records/elcentro_chopra.csv")).ToSignal("in");
        foreach ((double period, double inches) in new[] { (0.5, 2.67), (1, 5.97), (2, 7.47) })
        {
            double omega = 2 * Math.PI / period, peak = 0;
            SparseMatrix One(double value) => Matrices.Diagonal(value);
            using var stepper = new NewmarkStepper(new MatrixSystem([new() { Mass = One(1), Damping = One(0.04 * omega), Stiffness = One(omega * omega) }]), NewmarkRule.Trapezoidal, 0.001, [0]);
            for (int i = 1; i <= 31000; i++)
            {
                stepper.Step([-ground.At(0.001 * i)]);
                if (i % 20 == 0) peak = Math.Max(peak, Math.Abs(stepper.Displacement[0]));
            }

            peak.ShouldBeNear(inches, 0.003);
        }
    }
}
