using FsiSolver.Forms;
using FsiSolver.Meshes;

namespace FsiSolver.Models;

/// <summary>The solids, or the fluids, of one mesh and one order. They share a space, which bonds them at their common nodes.</summary>
internal sealed class Body<TPart>
    where TPart : Part
{
    private readonly int[] partOfCell;

    private Body(TPart[] parts, int components, Workers workers)
    {
        Parts = parts;
        Space = new(Region.Union(parts.Select(part => part.Region)), parts[0].Order, components) { Threads = workers.Count };
        partOfCell = new int[Space.Region.Mesh.CellCount];
        for (int p = 0; p < parts.Length; p++)
            foreach (int cell in parts[p].Region.Cells) partOfCell[cell] = p;
    }

    public TPart[] Parts { get; }

    public FunctionSpace Space { get; private set; }

    /// <summary>Where its unknowns start among those of all solids, or of all fluids.</summary>
    public int Offset { get; private set; }

    /// <exception cref="InvalidInputException">Parts of different orders share a node.</exception>
    public static Body<TPart>[] Group(IEnumerable<TPart> parts, int components, Func<Body<TPart>, List<(int Node, Vector3D Direction)>> constraints, Workers workers)
    {
        Body<TPart>[] bodies = [.. parts.GroupBy(part => (part.Region.Mesh, part.Order)).Select(group => new Body<TPart>([.. group], components, workers))];
        for (int b = 0, offset = 0; b < bodies.Length; b++)
        {
            foreach (Body<TPart> earlier in bodies[..b]) bodies[b].RequireApart(earlier);
            bodies[b].Space = bodies[b].Space.Constrain(constraints(bodies[b]));
            bodies[b].Offset = offset;
            offset += bodies[b].Space.Size;
        }

        return bodies;
    }

    public TPart PartOfCell(int meshCell) => Parts[partOfCell[meshCell]];

    public TPart PartAtNode(int node) => PartOfCell(Space.Layout.Cells.Parents[Space.Layout.CellsAtNode[node][0]]);

    public CellSet CellsOf(TPart part) => Space.Layout.Trace(part.Region);

    /// <summary>Its own stretch of a vector over all solids, or over all fluids.</summary>
    public ReadOnlySpan<double> Slice(ReadOnlySpan<double> unknowns) => unknowns.Slice(Offset, Space.Size);

    /// <summary>The length, area or volume of some cells of its space; of points, their number.</summary>
    public double Measure(CellSet cells) => Space.On(cells, Workers.Serial).Integrate(-2, (_, _, _) => 1);

    private void RequireApart(Body<TPart> other)
    {
        if (other.Space.Region.Mesh != Space.Region.Mesh) return;
        int[] here = Space.Layout.NodeOfMeshNode, there = other.Space.Layout.NodeOfMeshNode;
        for (int node = 0; node < here.Length; node++)
        {
            if (here[node] < 0 || there[node] < 0) continue;
            throw new InvalidInputException(
                $"'{PartAtNode(here[node]).Name}' and '{other.PartAtNode(there[node]).Name}' share {Space.Layout.Describe(here[node])}, but their orders differ. Give joined parts one order.");
        }
    }
}
