using FsiSolver.Elements;
using FsiSolver.Meshes;

namespace FsiSolver.Sloshing;

/// <summary>The mesh of a still tank: a grid of rectangles with lines on its baffles, numbered row by row from the floor.</summary>
internal sealed class TankGrid
{
    /// <exception cref="InvalidInputException">A size or a baffle is refused.</exception>
    public TankGrid(SloshingTank tank)
    {
        (double half, double depth) = (Require.Positive(tank.Width, "The width of the tank") / 2, Require.Positive(tank.Depth, "The depth of the tank"));
        if (tank.TipRefinement is < 0 or > 8) throw new InvalidInputException($"The refinement of the tips is {tank.TipRefinement}; give 0 to 8.");
        foreach ((int index, Baffle baffle) in tank.Baffles.Index()) Check(baffle, index + 1, half, depth);
        Vector3D[] ends = [.. tank.Baffles.SelectMany(baffle => new[] { baffle.From, baffle.To }).Select(end => end with { Y = end.Y - depth })];
        Vector3D[] tips = Array.FindAll(ends, end => Math.Abs(end.X) < half * (1 - 1e-9) && end.Y > -depth * (1 - 1e-9));
        X = Lines(tank.Across, -half, half, ends.Select(end => end.X), tips.Select(tip => tip.X), tank.TipRefinement);
        Y = Lines(tank.Up ?? (ends.Length == 0 ? Spacing.Graded(6, 0.25) : 20), -depth, 0, ends.Select(end => end.Y), tips.Select(tip => tip.Y), tank.TipRefinement);
        Base = Y[Nearest(Y, ends.Select(end => end.Y).Append(-depth).Max())];

        var builder = new MeshBuilder();
        foreach (Vector3D node in Y.SelectMany(y => X.Select(x => new Vector3D(x, y)))) builder.AddNode(node);
        int Node(int i, int j) => j * X.Length + i;
        for (int j = 1; j < Y.Length; j++)
            for (int i = 1; i < X.Length; i++) builder.AddCell(CellType.Quadrilateral4, [Node(i - 1, j - 1), Node(i, j - 1), Node(i, j), Node(i - 1, j)], "liquid");

        void AddLine(string group, Vector3D from, Vector3D to)
        {
            (int i, int j, int lastI, int lastJ) = (Nearest(X, from.X), Nearest(Y, from.Y), Nearest(X, to.X), Nearest(Y, to.Y));
            while (i < lastI || j < lastJ) builder.AddCell(CellType.Line2, [Node(i, j), i < lastI ? Node(++i, j) : Node(i, ++j)], group);
        }

        AddLine("floor", new(-half, -depth), new(half, -depth));
        AddLine("surface", new(-half, 0), new(half, 0));
        AddLine("walls", new(-half, -depth), new(-half, 0));
        AddLine("walls", new(half, -depth), new(half, 0));
        foreach (Vector3D[] baffle in ends.Chunk(2)) AddLine("baffles", baffle[0], baffle[1]);
        Mesh = builder.Build();
    }

    public double[] X { get; }

    public double[] Y { get; }

    /// <summary>The level of the floor or of the highest baffle. Only the nodes above it follow the surface.</summary>
    public double Base { get; }

    public Mesh Mesh { get; }

    /// <summary>The interval between lines that holds a place, and where in it that is, from 0 to 1.</summary>
    public static (int Index, double Share) Find(double[] lines, double place)
    {
        int found = Array.BinarySearch(lines, place), i = Math.Clamp(found >= 0 ? found : ~found - 1, 0, lines.Length - 2);
        return (i, (place - lines[i]) / (lines[i + 1] - lines[i]));
    }

    private static int Nearest(double[] lines, double place) => Find(lines, place) is var (i, share) && share > 0.5 ? i + 1 : i;

    private static void Check(Baffle baffle, int number, double half, double depth)
    {
        (Vector3D from, Vector3D to, double slack) = (baffle.From, baffle.To, 1e-9 * half);
        bool inside = from.X == to.X ? Math.Abs(from.X) < half - slack && from.Y >= 0 : from.X >= -half - slack && to.X <= half + slack && from.Y > 1e-9 * depth;
        if (!(inside && to.Y < depth * (1 - 1e-9)))
        {
            throw new InvalidInputException(
                $"Baffle {number}, from {from} to {to}, is not inside the liquid, which spans x from {(-half).Show()} to {half.Show()} and heights from 0 to {depth.Show()}. Move it inside, and under the surface.");
        }

        if (!((to - from).Length > 1e-6 * Math.Max(half, depth))) throw new InvalidInputException($"Baffle {number}, at {from}, has no length. Give it two different ends.");
    }

    /// <summary>The lines of a spacing, less those that would leave a sliver beside one that is needed.</summary>
    private static double[] Lines(Spacing spacing, double from, double to, IEnumerable<double> needed, IEnumerable<double> tips, int refinement)
    {
        double[] even = [.. spacing.Fractions.Select(fraction => from + (to - from) * fraction)];
        List<double> kept = [from, to];
        foreach (double line in needed)
            if (kept.TrueForAll(other => Math.Abs(other - line) > 1e-8 * (to - from))) kept.Add(line);
        double[] lines = [.. kept.Concat(even.Where(line => Find(even, line).Index is var i && kept.TrueForAll(other => Math.Abs(other - line) > 0.45 * (even[i + 1] - even[i])))).Order()];
        int[] places = [.. tips.Select(tip => Nearest(lines, tip)).Distinct()];
        return [.. lines.Concat(from i in places from level in Enumerable.Range(1, refinement) from side in new[] { i - 1, i + 1 } select lines[i] + (lines[side] - lines[i]) / Math.Pow(4, level)).Order()];
    }
}
