using System.Globalization;
using System.Text.RegularExpressions;

namespace FsiSolver.IO;

/// <summary>A record as text: a header in prose, and then numbers. PEER's AT2 is such a file whose header also gives the count.</summary>
internal sealed partial class RecordReader(string path, string text, RecordOptions options)
{
    private const string Number = @"(\d+\.?\d*(?:[ed][-+]?\d+)?|\.\d+(?:[ed][-+]?\d+)?)";
    private const string Units = "g, m/s2, cm/s2, mm/s2, ft/s2 or in/s2";

    private readonly List<(int Line, string Text)> header = [];
    private readonly List<(int Line, double[] Values)> rows = [];

    public Accelerogram Read()
    {
        Split();
        if (rows.Sum(row => row.Values.Length) < 2) throw Error(0, "The file holds no record: it has fewer than two numbers. Give a PEER AT2 file, or columns of numbers.");
        RequireAcceleration();
        (int Line, string Text)? count = Find(CountPattern()), stated = Find(StepPattern());
        double? step = stated is { } found ? Parse(found.Text) : null;
        double[] values = [.. rows.SelectMany(row => row.Values)];
        if (count is { } announced)
        {
            if (Parse(announced.Text) != values.Length)
                throw Error(announced.Line, $"The header announces {announced.Text} samples, but the file holds {values.Length}. It is truncated or damaged; download it again.");
        }
        else if (rows.TrueForAll(row => row.Values.Length == 2) && (step is null || Ascends()))
        {
            (step, values) = (Agree(step, StepOfTimes(), "its header"), [.. rows.Select(row => row.Values[1])]);
        }
        else
        {
            RequirePlainValues();
        }

        step = Agree(options.Step is double given ? Require.Positive(given, "The step of a record") : null, step, "the step given for it");
        string? unit = ChooseUnit();
        if (step is null || unit is null)
            throw Error(0, $"The record does not state its {(step is null ? unit is null ? "step or its unit" : "step" : "unit")}. Give {(step is null ? "the step in seconds" : "")}{(step is null && unit is null ? " and " : "")}{(unit is null ? $"the unit: {Units}" : "")}.");
        return step > 0 ? new(step.Value, unit, values) : throw Error(stated?.Line ?? 0, "The step of the record is zero. Correct it.");
    }

    private static double? Parse(string word) =>
        double.TryParse(word.Replace('d', 'e').Replace('D', 'e').Replace('−', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : null;

    private static string? Normalize(string unit) => UnitPattern().Match($"({unit})") is { Success: true } match ? Spell(match) : null;

    private static string Spell(Match unit) => unit.Groups["length"].Success ? $"{unit.Groups["length"].Value.ToLowerInvariant()}/s2" : unit.Groups["gal"].Success ? "cm/s2" : "g";

    [GeneratedRegex(@"(?:NPTS\s*=|^NDATA\s*:)\s*(\d+)|^\s*(\d+)\s+\S+\s+NPTS\s*,\s*DT", RegexOptions.IgnoreCase)]
    private static partial Regex CountPattern();

    [GeneratedRegex($@"\bDT\s*[=:]\s*{Number}|^\s*\d+\s+{Number}\s+NPTS\s*,\s*DT|(?<![a-z])(?:spacing|step|interval)(?:_s)?\s*(?:of|is|=|:)?\s*{Number}(?![\d.,]|\s*ms)", RegexOptions.IgnoreCase)]
    private static partial Regex StepPattern();

    // A lone "g" counts only in brackets or after the word "unit", and not as the tail of "0.32 g".
    [GeneratedRegex(
        @"(?<![a-z])(?<length>m|cm|mm|ft|in)\s*/\s*s(?:ec)?\s*(?:\^?\s*2|\*\*2|²|/\s*s(?:ec)?)|(?<![\d.]\s*)\b(?<gal>gal)s?\b|[(\[]\s*g\s*[)\]]|\bunits?\s*(?:of|are|is|in|=|:)?\s*g\b|\bacc\w*(?:_|\s+in\s+)g\b",
        RegexOptions.IgnoreCase)]
    private static partial Regex UnitPattern();

    [GeneratedRegex(@"\b(?<velocity>vel(?:ocity)?)\b|\b(?:disp(?:lacement)?)\b|(?<velocity>(?<![a-z])(?:m|cm|mm|ft|in)\s*/\s*s(?:ec)?\b(?!\s*(?:\^|\*|²|/|2)))", RegexOptions.IgnoreCase)]
    private static partial Regex NotAccelerationPattern();

    [GeneratedRegex(@"^(?![#%!] )(?:[^,;\t=:]*[,;\t]\s*[-+]?[\d.,]+(?:e[-+]?\d+)?|[-+]?[\d.]+[,;\t][^,;\t]*)$", RegexOptions.IgnoreCase)]
    private static partial Regex DamagedRowPattern();

    // Fixed-width fields run together where a negative number fills one.
    [GeneratedRegex(@"[\s;]+|(?<=\d)(?=-[\d.]+\.|-\.)")]
    private static partial Regex Separator();

    private InputFileException Error(int line, string problem) => new(path, line, problem);

    private void Split()
    {
        string[] lines = text.ReplaceLineEndings("\n").TrimEnd('\u001A', '\0').Split('\n');
        for (int i = 0; i < lines.Length; i++)
        {
            string line = lines[i].Trim(), bare = line.Replace("\"", "", StringComparison.Ordinal);

            // Beside semicolons or tabs a comma is a decimal mark; otherwise it parts columns.
            bare = bare.AsSpan().ContainsAny(';', '\t') && !bare.Contains('.') ? bare.Replace(',', '.') : bare.Replace(',', ' ');
            string[] words = [.. Separator().Split(bare).Where(word => word.Length > 0)];
            if (words.Length == 0) continue;
            double?[] numbers = [.. words.Select(Parse)];
            if (numbers.All(number => number is double value && double.IsFinite(value))) rows.Add((i + 1, [.. numbers.Select(number => number!.Value)]));
            else if (line[0] is '#' or '%' or '!' || (rows.Count == 0 && !numbers.All(number => number is not null))) header.Add((i + 1, line));
            else throw Error(i + 1, $"Expected finite numbers, but found '{InputFile.Excerpt(System.Text.Encoding.UTF8.GetBytes(line))}'. Correct the line, or start it with # if it is a remark.");
        }
    }

    private (int Line, string Text)? Find(Regex pattern) =>
        header.Select(line => (line.Line, Match: pattern.Match(line.Text))).Where(found => found.Match.Success)
            .Select(found => ((int, string)?)(found.Line, found.Match.Groups.Values.Skip(1).First(group => group.Success).Value)).FirstOrDefault();

    private void RequireAcceleration()
    {
        if (header.Exists(line => line.Text.StartsWith("Scale Factor", StringComparison.OrdinalIgnoreCase)))
            throw Error(0, "This is a K-NET file of raw counts, which cannot be read. Convert it to a column of accelerations.");
        if (header.Exists(line => line.Text.Contains("acc", StringComparison.OrdinalIgnoreCase) || UnitPattern().IsMatch(line.Text))) return;
        foreach ((int line, string words) in header)
        {
            if (NotAccelerationPattern().Match(words) is { Success: true } match)
                throw Error(line, $"The file holds a {(match.Groups["velocity"].Success ? "velocity" : "displacement")}, not an acceleration. Give the acceleration record; from PEER, that is the AT2 file.");
        }
    }

    private bool Ascends() => rows.Zip(rows.Skip(1)).All(pair => pair.Second.Values[0] > pair.First.Values[0]);

    private double StepOfTimes()
    {
        double start = rows[0].Values[0], step = rows.Count > 1 ? (rows[^1].Values[0] - start) / (rows.Count - 1) : 0;

        // A damaged first row reads as prose, and would be passed over with the header.
        if (start != 0 && header.Find(line => line.Line == rows[0].Line - 1).Text is string above && DamagedRowPattern().IsMatch(above))
            throw Error(rows[0].Line - 1, "This looks like the first row of the record, but is not two numbers. Correct the line, or start it with # if it is a remark.");
        for (int i = 1; i < Math.Max(2, rows.Count); i++)
        {
            double first = rows.Count > 1 ? rows[1].Values[0] - start : 0;
            if (!(step > 0) || Math.Abs(rows[i].Values[0] - rows[i - 1].Values[0] - first) > 0.1 * first)
            {
                throw Error(
                    rows[Math.Min(i, rows.Count - 1)].Line,
                    "The times in the first column do not ascend in equal steps. Resample the record; or, if these are values with decimal commas, write them with points.");
            }
        }

        return double.Parse(step.Show(10), CultureInfo.InvariantCulture);
    }

    /// <summary>Values alone may stand several to a line; but a table of times and several columns must not be run together.</summary>
    private void RequirePlainValues()
    {
        int width = rows[0].Values.Length;
        if (rows.FindIndex(row => row.Values.Length != width) is >= 0 and int odd && (odd < rows.Count - 1 || rows[odd].Values.Length > width || (width == 2 && Ascends())))
            throw Error(rows[odd].Line, $"This line has {rows[odd].Values.Length} numbers, but the first has {width}. Make the lines alike; a decimal comma must be a point.");
        if (width > 2 && rows.Count > 3 && Ascends()) throw Error(rows[0].Line, $"The file has a column of times and {width - 1} others. Keep only the time and one acceleration.");
    }

    private double? Agree(double? other, double? own, string source) => other is double a && own is double b && Math.Abs(a - b) > 1e-3 * b
        ? throw Error(0, $"The record has a step of {b.Show()}, but {source} is {a.Show()}. Correct one, or give none.")
        : own ?? other;

    private string? ChooseUnit()
    {
        string? given = options.Unit is null ? null : Normalize(options.Unit) ?? throw Error(0, $"The unit '{options.Unit}' is not one of acceleration. Use {Units}.");
        string[] stated = [.. header.SelectMany(line => UnitPattern().Matches(line.Text)).Select(Spell).Distinct()];
        if (given is null && stated.Length > 1) throw Error(0, $"The header names several units, {Text.Quoted(stated)}. Give the one that the samples are in.");
        if (given is not null && stated.Length > 0 && !stated.Contains(given)) throw Error(0, $"The record is in {stated[0]}, but the unit given for it is {given}. Give none, and use a scale to change its size.");
        return given ?? stated.FirstOrDefault();
    }
}
