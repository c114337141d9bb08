namespace FsiSolver.Meshes;

/// <summary>How one direction of a block is divided into cells. A whole number converts to that many equal cells. Immutable.</summary>
public sealed class Spacing
{
    private Spacing(double[] fractions) => Fractions = fractions;

    /// <summary>The number of cells.</summary>
    public int Cells => Fractions.Length - 1;

    /// <summary>The ends of the cells, from 0 to 1.</summary>
    internal double[] Fractions { get; }

    /// <summary>So many equal cells.</summary>
    /// <exception cref="InvalidInputException">There are fewer than 1.</exception>
    public static implicit operator Spacing(int cells) => Graded(cells, 1);

    /// <summary>Cells whose sizes form a geometric series.</summary>
    /// <param name="cells">How many.</param>
    /// <param name="ratio">The size of the last over the size of the first.</param>
    /// <exception cref="InvalidInputException">There are fewer than 1, or the ratio is not positive.</exception>
    public static Spacing Graded(int cells, double ratio)
    {
        if (cells < 1) throw new InvalidInputException($"A block cannot have {cells} cells along a side; give 1 or more.");
        if (!(ratio > 0 && double.IsFinite(ratio))) throw new InvalidInputException($"The grading ratio is {ratio.Show()}; give a positive number.");
        var ends = new double[cells + 1];
        for (int i = 0; i < cells; i++) ends[i + 1] = ends[i] + Math.Pow(ratio, i / Math.Max(1.0, cells - 1));
        return At(ends);
    }

    /// <summary>Cells that end at these ascending places. They are scaled to the block, so any unit and origin will do.</summary>
    /// <exception cref="InvalidInputException">There are fewer than 2, or they do not ascend.</exception>
    public static Spacing At(params IEnumerable<double> ends)
    {
        double[] all = [.. ends];
        if (all.Length < 2 || !all.All(double.IsFinite) || all.Zip(all.Skip(1)).Any(pair => pair.Second <= pair.First))
            throw new InvalidInputException("The ends of a block's cells must be two or more finite numbers that ascend.");
        return new(Array.ConvertAll(all, end => (end - all[0]) / (all[^1] - all[0])));
    }
}
