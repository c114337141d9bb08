using FsiSolver.Coupling;
using FsiSolver.Elements;
using FsiSolver.Models;

namespace FsiSolver.Analyses;

/// <summary>
/// Guards the one term that the formulation leaves out. Under a free surface, a wall that rises meets a lower hydrostatic pressure,
/// which does the work ρg·∫ u_z·(u·n) dA. That term needs the prestress of the structure to go with it, and is negligible on a
/// supported container; but a container that is free to rise or tilt would get false frequencies.
/// </summary>
internal sealed class WallGravity
{
    /// <summary>The share of a mode's energy beyond which the user is told.</summary>
    private const double Noticeable = 0.01;

    private readonly DiscreteModel model;

    /// <summary>The middle of each wetted facet under a free surface, with ρg times its area vector.</summary>
    private readonly List<(Body Body, int[] Nodes, double[] Shapes, Vector3D Load)> walls = [];

    public WallGravity(DiscreteModel model)
    {
        this.model = model;
        Span<Vector3D> unused = stackalloc Vector3D[Element.MostNodes];
        foreach (Contact contact in model.Interfaces.Contacts)
        {
            if (contact.Area == 0 || !model.Boundaries.HasFreeSurface(model.Interfaces.BodyOf(contact.Facet))) continue;
            Vector3D middle = default, area = default;
            double total = contact.Points.Sum(point => point.Weight);
            foreach (ContactPoint point in contact.Points) (middle, area) = (middle + point.Weight / total * point.There, area + point.Weight * point.Normal);
            var shapes = new double[contact.Other.Nodes.Length];
            contact.Other.Element.Evaluate(middle, shapes, unused);
            double weight = ((FluidPart)model.Interfaces.PartOf(contact.Facet)).Material.Density * model.Gravity!.Value.Length;
            walls.Add((model.Interfaces.BodyOf(contact.Other), contact.Other.Nodes, shapes, weight * area));
        }
    }

    /// <exception cref="InvalidInputException">A wall under a free surface can rise without strain.</exception>
    public void RequireSupported(List<double[]> freeMotions)
    {
        foreach (double[] motion in freeMotions)
        {
            if (!Displacements(motion).Any(wall => Math.Abs(Rise(wall.Move)) > 1e-6)) continue;
            throw new InvalidInputException(
                $"{model.Motion.Describe(motion)}. Under a free surface with gravity, a container that can rise or tilt would get false frequencies, " +
                "because the change of hydrostatic pressure on its walls is not modelled. Support it vertically, or make the surface a zero-pressure boundary.");
        }
    }

    public void WarnWhereItMatters(Mode[] modes)
    {
        foreach (Mode mode in modes.Where(mode => mode.Kind != ModeKind.Rigid))
        {
            double share = Math.Abs(Displacements(mode.Unknowns).Sum(wall => Rise(wall.Move) * Vector3D.Dot(wall.Move, wall.Load))) / Math.Pow(mode.RadiansPerSecond, 2);
            if (share <= Noticeable) continue;
            model.Warnings.Add(
                $"In mode {mode.Number} the wetted walls move so easily that the change of hydrostatic pressure on them, which is not modelled, " +
                $"amounts to {(100 * share).Show(2)} % of the mode's energy. Its frequency may be off by half of that.");
        }
    }

    private double Rise(Vector3D move) => -Vector3D.Dot(move, model.Gravity!.Value.Normalized());

    private IEnumerable<(Vector3D Move, Vector3D Load)> Displacements(double[] unknowns)
    {
        foreach ((Body body, int[] nodes, double[] shapes, Vector3D load) in walls)
        {
            Vector3D move = default;
            for (int a = 0; a < nodes.Length; a++) move += shapes[a] * body.Space.Unknowns.At(nodes[a], body.Slice(unknowns));
            yield return (move, load);
        }
    }
}
