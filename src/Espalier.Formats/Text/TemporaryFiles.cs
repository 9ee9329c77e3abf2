namespace Espalier.Formats.Text;

/// <summary>
/// The files that this process has begun and not yet put in place, so that it can end at any moment and leave none.
/// </summary>
internal static class TemporaryFiles
{
    private static readonly Lock Gate = new();
    private static readonly List<string> Paths = [];

    public static FileStream Create(string path)
    {
        lock (Gate)
        {
            var file = new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite, 0);
            Paths.Add(path);
            return file;
        }
    }

    public static void Move(string path, string target)
    {
        lock (Gate)
        {
            File.Move(path, target, overwrite: true);
            Paths.Remove(path);
        }
    }

    public static void Delete(string path)
    {
        lock (Gate)
        {
            File.Delete(path);
            Paths.Remove(path);
        }
    }

    /// <summary>Deletes them all and ends the process, with no gap in which another thread could begin one.</summary>
    public static void DeleteAllAndExit(int code)
    {
        lock (Gate)
        {
            try
            {
                Paths.ForEach(File.Delete);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // The folder is gone or closed to us, and the process must end all the same.
            }

            Environment.Exit(code);
        }
    }
}
