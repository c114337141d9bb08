using FsiSolver.Forms;
using FsiSolver.Models;
using FsiSolver.Sparse;

namespace FsiSolver.Analyses;

/// <summary>What the modes of one result share: the spaces that turn their unknowns into fields, and the mass that compares them.</summary>
internal sealed class ModeShapes
{
    private readonly Dictionary<Body<FluidPart>, Lazy<(GradientRecovery Gradient, FunctionSpace Vectors)>> flows;

    public ModeShapes(DiscreteModel model, SparseMatrix mass, double solidMass, int threads)
    {
        (Solids, Fluids, Dimension, Mass, SolidMass) = (model.Solids.Bodies, model.Fluids.Bodies, model.Dimension, mass, solidMass);
        (Interfaces, Warnings, FluidSize, Threads) = (model.Interfaces.Summaries, model.Warnings, model.Fluids.Size, threads);
        FluidMass = Fluids.Sum(body => body.Parts.Sum(part => part.Material.Density * body.Measure(body.CellsOf(part))));
        flows = Fluids.ToDictionary(body => body, body => new Lazy<(GradientRecovery, FunctionSpace)>(() => (
            new(body.Space, cell => 1 / body.PartOfCell(cell).Material.Density, new(threads)),
            new(body.Space.Layout, new(body.Space.Nodes.Length, Dimension)))));
    }

    public Body<SolidPart>[] Solids { get; }

    public Body<FluidPart>[] Fluids { get; }

    public int Dimension { get; }

    public int Threads { get; }

    public SparseMatrix Mass { get; }

    public int SolidSize => Mass.RowCount;

    public int FluidSize { get; }

    public double SolidMass { get; }

    public double FluidMass { get; }

    public InterfaceSummary[] Interfaces { get; }

    public List<string> Warnings { get; }

    public Field Displacement(Part part, double[] unknowns)
    {
        if (part is SolidPart solid) return Expand(Find(Solids, solid), unknowns);
        Body<FluidPart> body = Find(Fluids, (FluidPart)part);
        (GradientRecovery gradient, FunctionSpace vectors) = flows[body].Value;
        return Field.Owning(vectors, gradient.Of(body.Space.Expand(body.Slice(unknowns.AsSpan(SolidSize))), Dimension));
    }

    public Field Pressure(FluidPart part, double[] pressure) => Expand(Find(Fluids, part), pressure);

    private static Field Expand<TPart>(Body<TPart> body, double[] unknowns)
        where TPart : Part => Field.Owning(body.Space, body.Space.Expand(body.Slice(unknowns)));

    private static Body<TPart> Find<TPart>(Body<TPart>[] bodies, TPart part)
        where TPart : Part =>
        Array.Find(bodies, body => body.Parts.Contains(part)) ?? throw new ArgumentException($"'{part.Name}' took no part in this analysis.", nameof(part));
}
