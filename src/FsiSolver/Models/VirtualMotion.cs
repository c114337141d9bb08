namespace FsiSolver.Models;

/// <summary>A rigid motion, on which the work of some forces is their resultant or their moment.</summary>
internal readonly record struct VirtualMotion(Vector3D Shift, Vector3D Turn = default, Vector3D About = default)
{
    public Vector3D At(Body body, Vector3D position) => Shift + Vector3D.Cross(Turn, position - About) is var move ? body.Layout.Revolution?.Rigid(move, Turn.Z, position.X) ?? move : default;

    /// <summary>The nodal values, rotations included, that it gives some of a body's nodes.</summary>
    public double[] OnNodes(Body body, IEnumerable<int> nodes)
    {
        var nodal = new double[body.Nodal.Size];
        foreach (int node in nodes)
        {
            Vector3D move = At(body, body.Layout.Positions[node]);
            for (int axis = 0; axis < body.Nodal.Components; axis++)
            {
                nodal[node * body.Nodal.Components + axis] = body is BeamBody && axis == 2 ? Turn.Z : move[axis];
                if (body is ShellBody shell) nodal[3 * (shell.Rotations + node) + axis] = Turn[axis];
            }
        }

        return nodal;
    }
}
