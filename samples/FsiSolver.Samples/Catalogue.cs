namespace FsiSolver.Samples;

/// <summary>The samples by name.</summary>
internal static class Catalogue
{
    public static readonly (string Name, string Summary, Action<Report> Run)[] All =
    [
        ("dam", "Koyna gravity dam: its modes dry and with a full reservoir", Dam.Run),
        ("vocal-fold", "A latex half tube filled with water: added mass, energy shares and a vent mode", VocalFold.Run),
    ];

    /// <summary>Returns 0 if every value is within its tolerance, 1 if one is not, and 2 for a wrong command line.</summary>
    public static int Run(string[] args, TextWriter output)
    {
        Action<Report>? run = args is [_] or [_, "--out", _] ? Array.Find(All, sample => sample.Name == args[0]).Run : null;
        if (run is null)
        {
            if (args.Length > 0) output.WriteLine($"There is no sample '{string.Join(' ', args)}'.");
            output.WriteLine("Usage: NAME [--out DIR], where NAME is one of");
            foreach ((string name, string summary, _) in All) output.WriteLine($"  {name,-12}{summary}");
            return args.Length == 0 ? 0 : 2;
        }

        var report = new Report(args.Length == 3 ? args[2] : Path.Combine("output", args[0]), output);
        run(report);
        return report.Finish();
    }
}
