using FsiSolver.Analyses;
using static System.FormattableString;

namespace FsiSolver.Cli;

/// <summary>Static, harmonic and transient results as JSON and as tables.</summary>
internal static class ResponseReport
{
    public static Report Of(StaticResult result, IReadOnlyList<Probe> probes) =>
        Probes(result, "static", ["value"], [.. probes.Select(probe => (probe.Name, new[] { result.Read(probe) }))]);

    public static Report Of(HarmonicResult result) => Probes(
        result,
        "harmonic",
        ["peak", "hertzOfPeak"],
        [.. result.Names.Select(name => result[name].Index().MaxBy(item => item.Item.Magnitude) is var peak ? (name, new[] { peak.Item.Magnitude, result.Hertz[peak.Index] }) : default)]);

    public static Report Of(TransientRun run)
    {
        Report probes = Probes(
            run,
            "transient",
            ["peak", "least", "timeOfLeast", "greatest", "timeOfGreatest"],
            [.. run.Names.Zip(run.Extremes, (name, seen) => (name, new[] { seen.Peak, seen.Least, seen.TimeOfLeast, seen.Greatest, seen.TimeOfGreatest }))]);
        EnergyBalance? energy = run.Energy;
        return new(
            run,
            json =>
            {
                probes.Write(json);
                json.WriteNumber("steps", run.Steps);
                if (energy is EnergyBalance e)
                    json.Numbers("energy", ("initial", e.Initial), ("input", e.Input), ("kinetic", e.Kinetic), ("potential", e.Potential), ("dissipated", e.Dissipated), ("error", e.Error));
                json.Optional("interfaceWork", run.InterfaceWork);
                json.Optional("largestSeparation", run.LargestSeparation);
                json.Optional("cavitationOnset", run.CavitationOnset);
            },
            output =>
            {
                probes.Print(output);
                output.WriteLine(Invariant($"{run.Steps} steps to time {run.Time:G9}") + (energy is EnergyBalance e ? Invariant($"; the energy balances to {e.Error:0.0e+00}.") : "."));
                if (run.CavitationOnset is double onset) output.WriteLine(Invariant($"The fluid first cavitated at time {onset:G6}."));
            });
    }

    private static Report Probes(AnalysisResult result, string analysis, string[] columns, (string Name, double[] Values)[] rows) => new(
        result,
        json =>
        {
            json.WriteString("analysis", analysis);
            json.Objects("probes", rows, row =>
            {
                json.WriteString("name", row.Name);
                foreach ((string column, double value) in columns.Zip(row.Values)) json.WriteNumber(column, value);
            });
        },
        output =>
        {
            int width = rows.Select(row => row.Name.Length).Append(5).Max();
            if (rows.Length > 0) output.WriteLine("probe".PadRight(width) + string.Concat(columns.Select(column => column.PadLeft(16))));
            foreach ((string name, double[] values) in rows) output.WriteLine(name.PadRight(width) + string.Concat(values.Select(value => Invariant($"{value,16:G6}"))));
        });
}
