namespace Espalier.Cli.Shell;

/// <summary>The command line asks for something that cannot be done. The message is for the user.</summary>
internal sealed class UsageException(string message) : Exception(message)
{
    /// <summary>Calls the library with the user's values, and passes on what it objects to.</summary>
    public static T Passing<T>(Func<T> call)
    {
        try
        {
            return call();
        }
        catch (ArgumentException error)
        {
            throw new UsageException(error.Message);
        }
    }
}
