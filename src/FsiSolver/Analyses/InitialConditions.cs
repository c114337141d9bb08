using FsiSolver.Forms;
using FsiSolver.Models;

namespace FsiSolver.Analyses;

/// <summary>The state at time 0 that the user's functions and the incident waves add up to.</summary>
internal sealed class InitialConditions
{
    private readonly DiscreteModel model;

    /// <exception cref="InvalidInputException">A state does not fit its part, or is not finite.</exception>
    public InitialConditions(DiscreteModel model, IEnumerable<InitialState> states, IEnumerable<IncidentWave> waves)
    {
        (this.model, X, Velocity, Flux, Cells) = (model, new double[model.Size], new double[model.Motion.Size], new double[model.Pressures.Size], new double[model.Motion.CellCount]);
        states = states.Concat(waves.Select(wave => new InitialState(wave.Fluid) { Pressure = wave.InitialPressure, Velocity = at => wave.InitialPressure(at) / wave.Impedance * wave.Vector }));
        foreach (IGrouping<Part, InitialState> same in states.GroupBy(state => state.Part))
        {
            IsAtRest = false;
            Add(same.Key, Sum(same, state => state.Displacement), Sum(same, state => state.Velocity), Sum(same, state => state.Pressure is { } pressure ? at => new(pressure(at), 0) : null));
        }
    }

    public bool IsAtRest { get; } = true;

    /// <summary>The displacements, then the pressures.</summary>
    public double[] X { get; set; }

    public double[] Velocity { get; set; }

    /// <summary>∫ ∇N·v of the fluids in pressures, and the kinetic energy of that velocity.</summary>
    public double[] Flux { get; }

    public double FlowEnergy { get; private set; }

    /// <summary>The pressure in each cell of the fluids in displacements, beyond what their displacements cause.</summary>
    public double[] Cells { get; }

    private Func<Vector3D, Vector3D>? Sum(IEnumerable<InitialState> states, Func<InitialState, Func<Vector3D, Vector3D>?> pick)
    {
        Func<Vector3D, Vector3D>[] terms = [.. states.Select(pick).OfType<Func<Vector3D, Vector3D>>()];
        if (terms.Length == 0) return null;
        return at =>
        {
            Vector3D sum = terms.Aggregate(default(Vector3D), (total, term) => total + term(at));
            model.RequireInPlane(sum, "An initial state");
            return sum.IsFinite ? sum : throw new InvalidInputException($"The initial state of '{states.First().Part.Name}' is not finite at {at}. Correct its function.");
        };
    }

    private void Add(Part part, Func<Vector3D, Vector3D>? displacement, Func<Vector3D, Vector3D>? velocity, Func<Vector3D, Vector3D>? pressure)
    {
        Body body = model.BodyOf(part);
        if (model.Revolution?.Waves > 0 && (displacement ?? velocity) is not null)
            throw new InvalidInputException($"With circumferential waves, '{part.Name}' can start with a pressure, but not with a displacement or velocity. Start it from rest.");
        if ((pressure is not null && part is not FluidPart) || (displacement is not null && body is PressureBody))
            throw new InvalidInputException($"'{part.Name}' has no {(body is PressureBody ? "displacements; give its initial pressure instead" : "pressure; give its initial displacement instead")}.");
        if (body is PressureBody)
        {
            Set(body, part, pressure, X.AsSpan(model.Motion.Size));
            if (velocity is null) return;
            foreach ((int i, double flux) in model.Pressures.Flux(part, velocity).Index()) Flux[i] += flux;
            double density = ((FluidPart)part).Material.Density;
            FlowEnergy += body.Nodal.On(body.CellsOf(part), Workers.Serial).Integrate(0, (at, _, q) => 0.5 * density * Math.Pow(velocity(at.Points[q].Position).Length, 2));
            return;
        }

        Set(body, part, displacement, X);
        Set(body, part, velocity, Velocity);
        if (body is not LiquidBody liquid || pressure is null) return;
        for (int cell = 0; cell < liquid.Layout.Cells.Count; cell++)
            if (liquid.PartOfCell(liquid.Layout.Cells.Parents[cell]) == part) Cells[liquid.FirstCell + cell] = pressure(liquid.Cells.Centres[cell]).X;
    }

    /// <summary>Sets the unknowns at a part's nodes. The rotations of a beam or a shell follow the slope of the function along it.</summary>
    private static void Set(Body body, Part part, Func<Vector3D, Vector3D>? function, Span<double> unknowns)
    {
        IndexLists cells = body.CellsOf(part).Nodes;
        UnknownMap map = body.Space.Unknowns;
        for (int cell = 0; function is not null && cell < cells.Count; cell++)
        {
            foreach (int node in cells[cell])
            {
                Vector3D position = body.Layout.Positions[node], value = function(position);
                if (body is BeamBody && 1e-3 * (body.Layout.Positions[cells[cell][0] + cells[cell][1] - node] - position) is var step)
                    value = value with { Z = Vector3D.Cross(step, 2 * function(position + step) - 0.5 * function(position + 2 * step) - 1.5 * value).Z / Vector3D.Dot(step, step) };
                for (int i = map.First[node]; i < map.First[node + 1]; i++) unknowns[body.Offset + i] = Vector3D.Dot(value, map.Directions[i]);
                if (body is not ShellBody shell) continue;
                value = shell.Rotation(body.CellsOf(part).Elements[cell], cells[cell].ToArray(), cells[cell].IndexOf(node), function);
                for (int i = map.First[shell.Rotations + node]; i < map.First[shell.Rotations + node + 1]; i++) unknowns[body.Offset + i] = Vector3D.Dot(value, map.Directions[i]);
            }
        }
    }
}
