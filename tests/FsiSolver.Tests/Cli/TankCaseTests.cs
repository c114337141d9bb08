using System.Text.Json;
using FsiSolver.Analyses;
using FsiSolver.Elements;
using FsiSolver.Forms;
using FsiSolver.Meshes;
using FsiSolver.Models;
using FsiSolver.Sloshing;
using FsiSolver.TimeStepping;

namespace FsiSolver.Tests.Cli;

/// <summary>Cases of shells and tanks give what the same calls of the library give.</summary>
public sealed class TankCaseTests : IDisposable
{
    private const string Steel = """ "material": { "young": 210e9, "poisson": 0.3, "density": 7800 } """;
    private const string Section = $$"""
        "gravity": [0, -9.81],
        "solids": [{ "mesh": "wall.msh", "model": "axisymmetric", {{Steel}}, "fixed": ["wall.bottom"] }],
        "fluids": [{ "mesh": "water.msh", "density": 1000, "freeSurface": ["water.top"] }]
        """;

    private const string Box = """ "gravity": [0, -9.81], "tank": { "width": 1, "depth": 0.5, "density": 1000, "across": 10, "up": [0, 3, 5, 6], "baffles": [{ "from": [0, 0], "to": [0, 0.2] }] } """;

    private static readonly Mesh Wall = Mesh.FromBlocks(Block.Rectangle("wall", new(4, 0), new(4.02, 6), 1, 12));
    private static readonly SloshingTank Tank = new() { Width = 1, Depth = 0.5, Density = 1000, Gravity = 9.81, Across = 10, Up = Spacing.At(0, 3, 5, 6), Baffles = [Baffle.Upright(0, 0, 0.2)] };
    private readonly Scratch scratch = new();

    public TankCaseTests()
    {
        foreach ((string name, Mesh mesh) in new[] { ("wall", Wall), ("water", Water(5)), ("low", Water(2)) }) Write(name, mesh);
        scratch.Write("quake.txt", "t,a (m/s2)\n0,0\n0.1,1\n0.2,-2\n0.3,0.5\n");
    }

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_tapered_shell_with_held_rotations_runs_from_a_case()
    {
        Mesh mesh = Mesh.FromBlocks(Block.Mapped("wall", p => Shapes.Polar(p.X) + (p.Y - 0.5) * Vector3D.UnitZ, 4, 4) with { CellType = CellType.Quadrilateral9 });
        Write("shell", mesh);
        var model = new CoupledModel();
        model.AddTaperedShell(mesh.All, Shapes.Steel, p => 0.015 - 0.01 * p.Z).Fix("wall.bottom").Fix("wall.left", Axes.Y | Axes.RotationX | Axes.RotationZ);
        string parts = $$"""
            "mesh": "shell.msh", "gravity": [0, 0, -9.81],
            "shells": [{ {{Steel}}, "thickness": { "along": "z", "table": [[-0.5, 0.02], [0.5, 0.01]] }, "fixed": ["wall.bottom", { "group": "wall.left", "components": ["y", "rx", "rz"] }] }]
            """;
        Column(Run(parts, """ "type": "modes", "count": 3 """), "modes", "hertz").ShouldBeNear(model.Modes(3).Hertz(), 1e-8);
        Run(parts, """ "type": "static" """);
        File.ReadAllText(Result("static.vtu")).Should().Contain("face von Mises");
    }

    [Fact]
    public void An_axisymmetric_tank_gives_its_modes_design_table_and_spectrum()
    {
        Column(Run(Section, """ "type": "modes", "count": 2, "harmonic": 2 """), "modes", "hertz").ShouldBeNear(Model(5).Modes(new ModalOptions { Count = 2, CircumferentialWaves = 2 }).Hertz(), 1e-8);

        TankDesign tank = Model(5).Tank();
        JsonElement design = Run(Section, """ "type": "tank", "spectrum": { "record": "quake.txt", "scale": 2, "damping": 0.02 }, "combination": "srss" """);
        Column(design, "design", "mass").Take(3).ShouldBeNear([tank.Impulsive.Mass, tank.Structure.Mass, tank.Convective[0].Mass], 1e-7);
        design.GetProperty("moment").GetDouble().ShouldBeNear(tank.Respond(ResponseSpectrum.FromRecord(Signal.Sampled(0.1, [0, 2, -4, 1]), 0.02), null, ModalCombination.Srss).Moment, 1e-7);

        JsonElement peaks = Run(Section, """
            "type": "spectrum", "spectrum": { "table": [[0, 0.2], [9, 0.2]], "scale": 10, "damping": 0.05 }, "sloshingSpectrum": { "table": [[0, 3], [9, 3]], "damping": 0.005 },
            "probes": [{ "name": "rim", "quantity": "displacement", "component": "x", "at": [4, 6] }]
            """);
        SpectrumResult expected = Model(5).Spectrum(new()
        {
            Spectrum = ResponseSpectrum.FromTable([0, 9], [2, 2], 0.05),
            SloshingSpectrum = ResponseSpectrum.FromTable([0, 9], [3, 3], 0.005),
            Probes = [Probe.Displacement("rim", new(4, 6), Vector3D.UnitX)],
        });
        Column(peaks, "probes", "peak").ShouldBeNear([expected["rim"]], 1e-7);
        peaks.GetProperty("warnings").ToString().Should().Contain("Linear theory");
    }

    [Theory]
    [InlineData("0, 2, 5")]
    [InlineData("""0, { "depth": 2, "mesh": "low.msh" }, { "depth": 5, "mesh": "water.msh" }""")]
    public void Fill_levels_are_stretched_or_read(string levels)
    {
        JsonElement results = Run(Section, $""" "type": "fill", "count": 1, "above": 3, "harmonic": 1, "levels": [{levels}] """);
        ModalOptions options = new() { Count = 1, AboveHertz = 3, CircumferentialWaves = 1 };
        results.GetProperty("levels").EnumerateArray().Select(level => Column(level, "modes", "hertz")[0])
            .ShouldBeNear([Model(5).Modes(options with { Dry = true })[0].Hertz, Model(2).Modes(options)[0].Hertz, Model(5).Modes(options)[0].Hertz], 1e-7);
        File.Exists(Result("level-3.vtu")).Should().BeTrue();
    }

    [Fact]
    public void A_tank_without_a_mesh_sloshes_and_is_swept()
    {
        JsonElement results = Run(Box, """
            "type": "sloshing", "step": 0.02, "duration": 1, "initialElevation": [[-0.5, -0.01], [0.5, 0.01]],
            "ground": [{ "direction": "x", "amplitude": 0.01, "radiansPerSecond": 5, "start": "impulsive" }, { "direction": "y", "record": "quake.txt" }],
            "probes": [{ "name": "wall", "quantity": "elevation", "at": [0.5, 0] }, { "name": "p", "quantity": "pressure", "at": [0.5, -0.3] }]
            """);
        SloshingHistory history = Tank.Run(new()
        {
            Step = 0.02,
            Duration = 1,
            InitialElevation = x => 0.02 * x,
            Horizontal = Shaking.Harmonic(0.01, 5, SloshingStart.Impulsive),
            Vertical = Shaking.Recorded(Signal.Sampled(0.1, [0, 1, -2, 0.5])),
            Probes = [SloshingProbe.Elevation("wall", 0.5), SloshingProbe.Pressure("p", new(0.5, -0.3))],
        });
        Column(results, "probes", "peak").Take(7).ShouldBeNear(history.Names.Take(7).Select(history.Peak), 1e-9);
        File.ReadAllLines(Result("history.csv")).Should().HaveCount(52);
        File.Exists(Result("fields-0050.vtu")).Should().BeTrue();

        Column(Run(Box, """ "type": "modes", "count": 1 """), "modes", "hertz").ShouldBeNear(Tank.ToModel().Modes(1).Hertz(), 1e-9);
        JsonElement sweep = Run(Box, """ "type": "baffle-sweep", "step": 0.02, "duration": 0.4, "heights": [0.2], "openings": [0.4, 0.6], "amplitude": 0.01, "start": "with-tank" """);
        Column(sweep, "trials", "radiansPerSecond")[1].ShouldBeNear(Tank.WithWallBaffles(0.2, 0.6).ToModel().Modes(1)[0].RadiansPerSecond, 1e-9);
    }

    [Fact]
    public void A_wave_that_overturns_fails_the_run_and_leaves_its_rows()
    {
        (int status, _, string error) = Fsi(Box, """ "type": "sloshing", "step": 0.01, "duration": 30, "fieldsEvery": 0, "ground": [{ "direction": "x", "amplitude": 0.05, "hertz": 0.8, "start": "with-tank" }] """);
        status.Should().Be(1);
        error.Should().Match("*rows up to here*At time * the surface *");
        File.ReadAllLines(Result("history.csv")).Length.Should().BeInRange(50, 2000);
    }

    [Theory]
    [InlineData(Box, """ "type": "sloshing", "step": 0.01, "duration": 1, "ground": [{ "direction": "x", "amplitude": 0.05, "hertz": 0.8 }] """, "*\"start\" is missing*")]
    [InlineData(Section, """ "type": "sloshing", "step": 0.01 """, "*\"tank\" is missing*")]
    [InlineData(Box + """, "mesh": "wall.msh" """, """ "type": "modes" """, "*mesh: A \"tank\" is a whole model*")]
    [InlineData(""" "gravity": [0, -1], "tank": { "width": 1, "depth": 1, "density": 1, "baffles": [{ "from": [0, 2], "to": [0.2, 2] }] } """, """ "type": "tank" """, "*tank: Baffle 1*not inside the liquid*")]
    [InlineData(Section, """ "type": "fill", "levels": [1, { "depth": 2, "mesh": "low.msh" }] """, "*levels[0]*a \"depth\" and a \"mesh\"*")]
    [InlineData(Section, """ "type": "spectrum", "spectrum": { "table": [[0, 1], [9, 1]], "damping": 0.05 } """, "*second spectrum*")]
    public void A_bad_case_is_refused_by_its_key(string parts, string analysis, string message)
    {
        (int status, _, string error) = Fsi(parts, analysis);
        status.Should().Be(2);
        error.Should().Match(message);
    }

    private static Mesh Water(double depth) => Mesh.FromBlocks(Block.Rectangle("water", default, new(4, depth), 8, 8));

    private static CoupledModel Model(double depth)
    {
        var model = new CoupledModel { IsAxisymmetric = true, Gravity = new(0, -9.81) };
        model.AddSolid(Wall.All, Shapes.Steel).Fix("wall.bottom");
        model.AddFluid(Water(depth).All, new Fluid(1000)).FreeSurface("water.top");
        return model;
    }

    private static double[] Column(JsonElement results, string table, string key) => [.. results.GetProperty(table).EnumerateArray().Select(row => row.GetProperty(key).GetDouble())];

    private void Write(string name, Mesh mesh) => scratch.Write($"{name}.msh", new GmshFiles(version4: true, binary: false).Write(mesh));

    private string Result(string name) => Path.Combine(scratch.Folder, "case-results", name);

    private (int Status, string Output, string Error) Fsi(string parts, string analysis) => ToolTests.Fsi("run", scratch.Write("case.json", $$"""{ {{parts}}, "analysis": { {{analysis}} } }"""));

    private JsonElement Run(string parts, string analysis)
    {
        (int status, _, string error) = Fsi(parts, analysis);
        status.Should().Be(0, error);
        return JsonDocument.Parse(File.ReadAllText(Result("results.json"))).RootElement;
    }
}
