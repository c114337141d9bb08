using System.Diagnostics;

namespace FsiSolver.Cli;

/// <summary>Shows progress once a run has lasted long enough to need it: in place on a terminal, and as a line now and then in a log.</summary>
internal sealed class ProgressLine(TextWriter writer, bool terminal, double quietSeconds = 1) : IProgress<ProgressReport>, IDisposable
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Lock gate = new();
    private double next = quietSeconds;
    private int shown;

    public void Report(ProgressReport value)
    {
        lock (gate)
        {
            double now = clock.Elapsed.TotalSeconds;
            if (now < next) return;
            next = now + (terminal ? 0.1 : Math.Clamp(0.2 * now, 2, 60));
            string line = FormattableString.Invariant($"{now,6:F1} s  {value.Stage}") + (value.Fraction > 0 ? $", {(int)(100 * value.Fraction)} %" : "");
            writer.Write(terminal ? $"\r{line.PadRight(shown)}" : line + writer.NewLine);
            shown = terminal ? line.Length : 0;
        }
    }

    /// <summary>Wipes the line, so that other text can follow.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            if (shown > 0) writer.Write($"\r{new string(' ', shown)}\r");
            shown = 0;
        }
    }
}
