using System.Text.Encodings.Web;
using System.Text.Json;

namespace FsiSolver.Cli;

/// <summary>How the tool writes JSON.</summary>
internal static class Json
{
    public static void WriteObject(Stream stream, Action<Utf8JsonWriter> members)
    {
        using (var json = new Utf8JsonWriter(stream, new() { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping })) json.Object(null, () => members(json));
        stream.WriteByte((byte)'\n');
    }

    public static string ToText(Action<Utf8JsonWriter> members)
    {
        using var buffer = new MemoryStream();
        WriteObject(buffer, members);
        return System.Text.Encoding.UTF8.GetString(buffer.ToArray());
    }

    public static void Object(this Utf8JsonWriter json, string? name, Action members)
    {
        if (name is not null) json.WritePropertyName(name);
        json.WriteStartObject();
        members();
        json.WriteEndObject();
    }

    public static void Numbers(this Utf8JsonWriter json, string name, params (string Key, double Value)[] members) =>
        json.Object(name, () => Array.ForEach(members, member => json.WriteNumber(member.Key, member.Value)));

    public static void Optional(this Utf8JsonWriter json, string name, double? value)
    {
        if (value is double number) json.WriteNumber(name, number);
    }

    public static void List<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray(name);
        foreach (T item in items) write(item);
        json.WriteEndArray();
    }

    public static void Objects<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> members) => json.List(name, items, item => json.Object(null, () => members(item)));

    public static void Vector(this Utf8JsonWriter json, string name, Vector3D vector, int dimension) => json.List(name, Enumerable.Range(0, dimension), axis => json.WriteNumberValue(vector[axis]));
}
