using System.Text.Json;

namespace Espalier.Native;

/// <summary>The options and arrays of a job. Each is taken once, so that whatever is left can be refused.</summary>
internal sealed class Request
{
    private readonly Dictionary<string, JsonElement> options = [];
    private readonly Dictionary<string, NativeArray> arrays = [];

    public Request(string json, ReadOnlySpan<NativeArray> given)
    {
        JsonElement root = JsonElement.Parse(json);
        if (root.ValueKind != JsonValueKind.Object)
        {
            throw new ArgumentException("a request is a JSON object");
        }

        foreach (JsonProperty option in root.EnumerateObject())
        {
            if (option.Value.ValueKind != JsonValueKind.Null)
            {
                options[option.Name] = option.Value;
            }
        }

        foreach (NativeArray array in given)
        {
            arrays[array.Name] = array;
        }
    }

    public bool Has(string name) => options.ContainsKey(name) || arrays.ContainsKey(name);

    public NativeArray? Array(string name) => arrays.Remove(name, out NativeArray array) ? array : null;

    public string? Text(string name) => options.Remove(name, out JsonElement value) ? TextOf(name, value) : null;

    /// <summary>A text, without taking it.</summary>
    public string? PeekText(string name) =>
        options.TryGetValue(name, out JsonElement value) ? TextOf(name, value) : null;

    public string RequiredText(string name) => Text(name) ?? throw new ArgumentException($"{name} is missing");

    public string[]? Texts(string name)
    {
        if (!options.Remove(name, out JsonElement value))
        {
            return null;
        }

        return value.ValueKind == JsonValueKind.Array
            ? [.. value.EnumerateArray().Select(item => TextOf(name, item))]
            : [TextOf(name, value)];
    }

    public bool? Flag(string name)
    {
        if (!options.Remove(name, out JsonElement value))
        {
            return null;
        }

        return value.ValueKind is JsonValueKind.True or JsonValueKind.False
            ? value.GetBoolean()
            : throw Refusal(name, "true or false", value);
    }

    public double? Number(string name, double min, double max)
    {
        if (!options.Remove(name, out JsonElement value))
        {
            return null;
        }

        double number = value.ValueKind == JsonValueKind.Number ? value.GetDouble() : double.NaN;
        return number >= min && number <= max ? number : throw Refusal(name, $"a number from {min} to {max}", value);
    }

    public double? Positive(string name) => Number(name, 1e-300, 1e300);

    public TimeSpan? Seconds(string name) => Number(name, 0, 1e9) is double time ? TimeSpan.FromSeconds(time) : null;

    public long? Long(string name, long min = long.MinValue, long max = long.MaxValue)
    {
        if (!options.Remove(name, out JsonElement value))
        {
            return null;
        }

        bool isNumber = value.ValueKind == JsonValueKind.Number;
        return isNumber && value.TryGetInt64(out long whole) && whole >= min && whole <= max
            ? whole
            : throw Refusal(name, $"a whole number from {min} to {max}", value);
    }

    public int? Integer(string name, int min, int max) => (int?)Long(name, min, max);

    /// <summary>The value that goes with the word that is given, or the first if none is.</summary>
    public T Choice<T>(string name, params (string Word, T Value)[] choices)
    {
        string word = Text(name) ?? choices[0].Word;
        int index = System.Array.FindIndex(choices, choice => choice.Word == word);
        return index >= 0 ? choices[index].Value : throw new ArgumentException(
            $"{name} takes one of {string.Join(", ", choices.Select(choice => choice.Word))}, not '{word}'");
    }

    /// <summary>Refuses whatever the command has not taken, and would otherwise ignore.</summary>
    public void RequireAllTaken()
    {
        if (options.Keys.Concat(arrays.Keys).FirstOrDefault() is string name)
        {
            throw new ArgumentException($"{name} does not go with this command and this input");
        }
    }

    private static ArgumentException Refusal(string name, string kind, JsonElement value) =>
        new($"{name} takes {kind}, not {value.GetRawText()}");

    private static string TextOf(string name, JsonElement value)
    {
        try
        {
            return value.GetString() ?? throw Refusal(name, "text", value);
        }
        catch (InvalidOperationException)
        {
            // It is no string, or one with half of a surrogate pair.
            throw Refusal(name, "text", value);
        }
    }
}
