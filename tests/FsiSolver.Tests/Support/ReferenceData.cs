using System.Text.Json;

namespace FsiSolver.Tests.Support;

/// <summary>Public meshes, records and matrices that are not part of the repository. FSISOLVER_DATA names their folder.</summary>
internal static class ReferenceData
{
    public static string Folder { get; } = Environment.GetEnvironmentVariable("FSISOLVER_DATA") is { Length: > 0 } folder ? folder : null;

    public static JsonElement Expected => JsonDocument.Parse(File.ReadAllText(PathOf("data/expected.json"))).RootElement;

    public static string PathOf(string name) => Path.Combine(Folder, name);
}

public sealed class ReferenceDataFactAttribute : FactAttribute
{
    public ReferenceDataFactAttribute() => Skip = ReferenceData.Folder is null ? "FSISOLVER_DATA does not name the folder of public reference files." : null;
}
