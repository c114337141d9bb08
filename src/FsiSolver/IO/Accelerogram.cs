using FsiSolver.TimeStepping;

namespace FsiSolver.IO;

/// <summary>What to take for a record's step and unit where its file does not state them.</summary>
public sealed record RecordOptions
{
    /// <summary>The time between samples, in seconds.</summary>
    public double? Step { get; init; }

    /// <summary>"g", "m/s2", "cm/s2" (or "gal"), "mm/s2", "ft/s2" or "in/s2".</summary>
    public string? Unit { get; init; }
}

/// <summary>A recorded acceleration of the ground, with its first sample at time 0. Immutable.</summary>
public sealed class Accelerogram
{
    private readonly double[] values;

    internal Accelerogram(double step, string unit, double[] values) => (Step, Unit, this.values) = (step, unit, values);

    /// <summary>The time between samples, in seconds.</summary>
    public double Step { get; }

    /// <summary>The unit of the samples, spelt as in <see cref="RecordOptions.Unit"/>.</summary>
    public string Unit { get; }

    /// <summary>The samples.</summary>
    public ReadOnlySpan<double> Values => values;

    /// <summary>The largest magnitude, in its own unit.</summary>
    public double Peak => values.Max(Math.Abs);

    /// <summary>Reads a PEER AT2 or ESM file, or text with a column of values, or with columns of times and values.</summary>
    /// <exception cref="InputFileException">
    /// The file is missing or damaged, holds a velocity or a displacement, lacks a step or a unit that the options do not give, or contradicts them.
    /// </exception>
    public static Accelerogram Read(string path, RecordOptions? options = null) => new RecordReader(path, InputFile.Decode(InputFile.Read(path)), options ?? new()).Read();

    /// <summary>The acceleration in a model's unit of length per second squared, with g = 9.80665 m/s².</summary>
    /// <param name="lengthUnit">"m", "cm", "mm", "km", "ft" or "in".</param>
    /// <exception cref="InvalidInputException">The unit is none of those.</exception>
    public Signal ToSignal(string lengthUnit = "m") =>
        Signal.Sampled(Step, values).Scaled((Unit == "g" ? 9.80665 : Metres(Unit[..Unit.IndexOf('/')])) / Metres(lengthUnit));

    private static double Metres(string unit) => unit switch
    {
        "m" => 1,
        "cm" => 0.01,
        "mm" => 0.001,
        "km" => 1000,
        "ft" => 0.3048,
        "in" => 0.0254,
        _ => throw new InvalidInputException($"The unit of length is '{unit}'; use m, cm, mm, km, ft or in."),
    };
}
