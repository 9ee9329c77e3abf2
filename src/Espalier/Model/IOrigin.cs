namespace Espalier;

/// <summary>Where an instance came from. Its reader leaves an account here, for the summary to tell.</summary>
internal interface IOrigin
{
    /// <summary>The file as the user named it, or what stands for one.</summary>
    string Name { get; }
}
