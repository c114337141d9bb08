using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using FsiSolver.Analyses;
using FsiSolver.IO;
using FsiSolver.Models;
using FsiSolver.Samples;
using FsiSolver.TimeStepping;

namespace FsiSolver.Tests.Analyses;

public partial class TransientRefusalTests
{
    private static readonly TransientOptions Shaking = Dam.Shaking(Earthquake.Synthetic(1, 1)) with { Duration = 0.1 };

    [Fact]
    public void Probes_and_options_that_do_not_fit()
    {
        CoupledModel model = Dam.Model(order: 1);
        void Refused(TransientOptions options, string message) => Checks.Refused(() => model.Transient(options), message);
        Refused(Shaking with { Probes = [Probe.Displacement("crest", new(0, 110), Vector3D.UnitX)] }, "The probe 'crest' at (0, 110, 0) is outside the model; that spans*");
        Refused(Shaking with { Probes = [Probe.Pressure("toe", new(60, 1))] }, "*'toe'*outside every fluid*");
        Refused(Shaking with { Probes = [Probe.Elevation("wave", new(-50, 91.75))] }, "*'wave'*not on a free surface*");
        Refused(Shaking with { Probes = [.. Shaking.Probes, Shaking.Probes[0]] }, "Two probes are named 'crest'*");
        Refused(Shaking with { Step = 0 }, "The time step is 0*");
        Refused(Shaking with { Duration = null, Loads = [Load.Ground(Vector3D.UnitX)] }, "*no duration*");
        Refused(Shaking with { Loads = [Load.Ground(Vector3D.UnitZ)] }, "*the model is plane*");
        Refused(Shaking with { Loads = [Load.Ground(Vector3D.UnitX, Signal.Of(t => t > 0.05 ? double.NaN : 0))] }, "*not a finite number at time 0.055*");
        Refused(Shaking with { Loads = [Load.Motion(model.Solids[0], "base", Vector3D.UnitX)] }, "*would be a jump*");
        Refused(Shaking with { Cavitation = FloatingPlate.Vacuum }, "Cavitation needs*");
        Refused(Shaking with { MovingFrame = true }, "A moving frame needs*");
        Refused(Shaking with { FluidDamping = 1e-4 }, "Fluid damping is for*");
    }

    [Fact]
    public void A_step_too_coarse_for_the_record_is_warned_of()
    {
        Dam.Model(order: 1).Transient(Shaking with { Step = 0.02 }).Warnings.Should().ContainSingle().Which.Should().Match("*0.02 is too coarse*0.01 or less*");
        Dam.Model(order: 1).Transient(Shaking with { Step = 0.01 }).Warnings.Should().BeEmpty();
    }

    [Theory]
    [InlineData(true, 0, 1)]
    [InlineData(false, 0, 0.57735)]
    [InlineData(true, 1e-5, 0.68923)]
    public void An_explicit_step_is_refused_with_the_limit_of_its_closed_form(bool lumped, double damping, double courant)
    {
        // ω = 2c/h for a lumped mass and √3 times that for a consistent one; explicit damping multiplies the limit by √(1 + ξ²) − ξ.
        CoupledModel model = FloatingPlate.Model(new() { Formulation = FluidFormulation.Displacement, LumpedMass = lumped });
        Limit(model, FloatingPlate.Shock(model) with { FluidDamping = damping, Cavitation = FloatingPlate.Vacuum }).Should().BeInRange(0.995 * courant * 0.0381 / 1451, 1.0005 * courant * 0.0381 / 1451);
    }

    [Theory]
    [InlineData(FluidFormulation.Potential)]
    [InlineData(FluidFormulation.Displacement)]
    public void The_limit_that_is_given_can_be_used(FluidFormulation formulation)
    {
        CoupledModel model = TransientInvariantTests.Frame(formulation, 1430);
        var options = new TransientOptions { Step = 1, Rule = NewmarkRule.CentralDifference, Loads = [Load.Ground(new(1, 1))], EnergyBalance = true };
        double limit = Limit(model, options);
        model.Transient(options with { Step = limit, Duration = 5000 * limit }).Energy.Value.Error.Should().BeLessThan(0.01);
        Checks.Refused(() => TransientInvariantTests.Frame(FluidFormulation.Potential, null).Transient(options with { Duration = 1 }), "*compressibility*'water'*trapezoidal*");
    }

    [Fact]
    public void A_run_that_diverges_says_when_and_keeps_its_rows()
    {
        // A piston far lighter than the water at its face makes the staggered coupling unstable below the fluid's own limit.
        using var scratch = new Scratch();
        CoupledModel model = Piston.Model(FluidFormulation.Potential);
        var light = new CoupledModel();
        light.AddSolid(model.Solids[0].Region, new Elastic(2e11, 0, 10), new() { Order = 1 });
        light.AddFluid(model.Fluids[0].Region, model.Fluids[0].Material, new() { Order = 1 });
        using TransientRun run = light.StartTransient(Piston.Options(light, 1e-5) with { Duration = 0.1, Staggered = new() });
        DivergenceException stop = run.Invoking(r => r.Finish(new() { History = scratch["h.csv"] })).Should().Throw<DivergenceException>().WithMessage("*diverged*at time*smaller step*").Which;
        File.ReadAllLines(scratch["h.csv"]).Should().HaveCount(1 + (int)Math.Round(stop.Time / 1e-5));
        stop.Time.Should().BeLessThan(0.01);
    }

    [Fact]
    public void Cancelling_keeps_the_rows_and_fields_written_so_far()
    {
        using var scratch = new Scratch();
        using var source = new CancellationTokenSource();
        var listener = new Checks.Listener(report =>
        {
            if (report is { Stage: "stepping", Fraction: >= 0.5 }) source.Cancel();
        });
        TransientOptions options = Shaking with { Probes = [Probe.Pressure("=heel, \"low\"", default)] };
        using TransientRun run = Dam.Model(order: 1).StartTransient(options, listener, source.Token);
        run.Invoking(r => r.Finish(new() { History = scratch["h.csv"], Series = scratch["f.pvd"], SeriesEvery = 4 })).Should().Throw<OperationCanceledException>();

        string[] rows = File.ReadAllLines(scratch["h.csv"]);
        rows[0].Should().Be("time,\"'=heel, \"\"low\"\"\"");
        rows.Skip(1).Select(row => double.Parse(row.Split(',')[1], CultureInfo.InvariantCulture)).Should().Equal(Dam.Model(order: 1).Transient(options)[options.Probes[0].Name][..11].ToArray());
        XDocument.Load(scratch["f.pvd"]).Descendants("DataSet").Select(set => ((string)set.Attribute("timestep"), File.Exists(scratch[(string)set.Attribute("file")])))
            .Should().Equal(("0", true), ("0.02", true), ("0.04", true));
    }

    private static double Limit(CoupledModel model, TransientOptions options) => double.Parse(
        LimitInMessage().Match(model.Invoking(m => m.Transient(options with { Step = 1, Duration = 1 })).Should().Throw<InvalidInputException>().Which.Message).Groups[1].Value, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"stability limit.*which is (\S+)\. ")]
    private static partial Regex LimitInMessage();
}
