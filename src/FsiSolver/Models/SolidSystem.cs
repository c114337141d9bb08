using FsiSolver.Forms;
using FsiSolver.Meshes;
using FsiSolver.Solids;
using FsiSolver.Sparse;

namespace FsiSolver.Models;

/// <summary>The unknowns and matrices of all solids of a model.</summary>
internal sealed class SolidSystem
{
    private readonly Workers workers;
    private readonly Dictionary<Body<SolidPart>, List<(CellSet Cells, Vector3D Stiffness)>> springs = [];
    private readonly Dictionary<Body<SolidPart>, List<(CellSet Cells, double Density)>> masses = [];

    /// <summary>Numbers the unknowns and checks the supports; the matrices wait until they are asked for.</summary>
    public SolidSystem(CoupledModel model, Workers workers)
    {
        this.workers = workers;
        Bodies = Body<SolidPart>.Group(model.Solids, model.Dimension, Constraints, workers);
        Size = Bodies.Sum(body => body.Space.Size);
        foreach (Body<SolidPart> body in Bodies)
        {
            (springs[body], masses[body]) = ([], []);
            foreach (SolidPart part in body.Parts)
            {
                masses[body].Add((body.CellsOf(part), part.Material.Density));
                foreach ((Region group, Vector3D stiffness) in part.Springs)
                    if (part.Trace(body.Space, group) is var cells) springs[body].Add((cells, stiffness / body.Measure(cells)));
                foreach ((Region group, double mass) in part.Masses)
                    if (part.Trace(body.Space, group) is var cells) masses[body].Add((cells, mass / body.Measure(cells)));
            }
        }
    }

    public Body<SolidPart>[] Bodies { get; }

    public int Size { get; }

    public SparseMatrix AssembleStiffness() => BlockSum.Diagonal(Bodies.Select(Stiffness), workers);

    public SparseMatrix AssembleMass() => BlockSum.Diagonal(Bodies.Select(Mass), workers);

    /// <summary>∫ ρ·N at each node of a body, supported or not, with its point masses.</summary>
    public double[] NodalMasses(Body<SolidPart> body)
    {
        var nodal = new double[body.Space.Nodes.Length];
        var scalar = new FunctionSpace(body.Space.Layout, new(nodal.Length, 1));
        foreach ((CellSet cells, double density) in masses[body]) scalar.On(cells, workers).AddLoad(new SourceForm(density), nodal);
        return nodal;
    }

    /// <summary>A basis of the motions that neither strain a solid nor stretch a spring.</summary>
    public List<double[]> FreeMotions()
    {
        List<double[]> motions = [];
        foreach (Body<SolidPart> body in Bodies)
        {
            List<(int, Vector3D)> sprung = [];
            foreach ((CellSet cells, Vector3D k) in springs[body])
                sprung.AddRange(body.Space.AlongAxes(cells, (k.X > 0 ? Axes.X : 0) | (k.Y > 0 ? Axes.Y : 0) | (k.Z > 0 ? Axes.Z : 0)));
            foreach (double[] own in RigidMotions.Of(body.Space, sprung.Count == 0 ? body.Space.Unknowns : body.Space.Unknowns.Without(sprung)))
            {
                motions.Add(new double[Size]);
                own.CopyTo(motions[^1], body.Offset);
            }
        }

        return motions;
    }

    /// <summary>The part, the node and the direction of an unknown, as words for a message.</summary>
    public string Describe(int unknown)
    {
        Body<SolidPart> body = Bodies.Last(candidate => candidate.Offset <= unknown && candidate.Space.Size > 0);
        int node = body.Space.Unknowns.NodeOf(unknown - body.Offset);
        return $"'{body.PartAtNode(node).Name}', where {body.Space.Layout.Describe(node)} moves along {Direction(body.Space.Unknowns.Directions[unknown - body.Offset])}";
    }

    /// <summary>A rigid motion as a clause: the part, whether it slides or turns, and the node that moves most.</summary>
    public string Describe(double[] motion)
    {
        (Body<SolidPart> body, int node, Vector3D most) = Bodies
            .SelectMany(body => Enumerable.Range(0, body.Space.Nodes.Length).Select(node => (Body: body, Node: node, Move: body.Space.Unknowns.At(node, body.Slice(motion)))))
            .MaxBy(item => item.Move.Length);
        bool slides = body.Space.Layout.Cells.Nodes[body.Space.Layout.CellsAtNode[node][0]].ToArray()
            .All(other => (body.Space.Unknowns.At(other, body.Slice(motion)) - most).Length < 1e-7 * most.Length);
        return $"'{body.PartAtNode(node).Name}' is free to {(slides ? "translate" : "rotate")}, with {body.Space.Layout.Describe(node)} moving along {Direction(most.Normalized())}";
    }

    private static string Direction(Vector3D unit) =>
        unit.LargestMagnitude > 0.99999
            ? Math.Abs(unit.X) > 0.5 ? "x" : Math.Abs(unit.Y) > 0.5 ? "y" : "z"
            : new Vector3D(Math.Round(unit.X, 3), Math.Round(unit.Y, 3), Math.Round(unit.Z, 3)).ToString();

    private static List<(int Node, Vector3D Direction)> Constraints(Body<SolidPart> body)
    {
        List<(int, Vector3D)> constraints = [];

        // Rollers go together, so that two groups on one smooth wall agree on the normal where they meet.
        var rollers = new CellSet.Builder();
        foreach (SolidPart part in body.Parts)
        {
            foreach ((Region group, Axes axes) in part.Supports) constraints.AddRange(body.Space.AlongAxes(part.Trace(body.Space, group), axes));
            foreach (Region group in part.Rollers) rollers.AddAll(part.Trace(body.Space, group));
        }

        constraints.AddRange(NodalNormals.Of(body.Space.Layout, rollers.Build()));
        return constraints;
    }

    private SparseMatrix Stiffness(Body<SolidPart> body)
    {
        var matrix = new SparseMatrix(body.Space.Pattern(coupled: true, workers));
        foreach (SolidPart part in body.Parts) body.Space.AssembleBlocksOn(body.CellsOf(part), part.Stiffness, matrix, workers);
        foreach ((CellSet cells, Vector3D stiffness) in springs[body]) body.Space.AssembleBlocksOn(cells, new SpringForm(stiffness), matrix, workers);
        return matrix;
    }

    private SparseMatrix Mass(Body<SolidPart> body)
    {
        var matrix = new SparseMatrix(body.Space.Pattern(coupled: false, workers));
        foreach ((CellSet cells, double density) in masses[body]) body.Space.AssembleOn(cells, new MassForm(density), matrix, workers);
        return matrix;
    }
}
