namespace Graunt.IO;

/// <summary>Writes a file whole or not at all, and never over an input.</summary>
internal static class OutputFile
{
    /// <summary>Refuses a path that cannot be written, or that is one of the inputs under any name. Call it before long work too.</summary>
    public static void Check(string path, IEnumerable<string?> inputs)
    {
        if (string.IsNullOrWhiteSpace(path) || path.Contains('\0')) throw new InputException("An output path is blank. Give a file name.");
        string target = Resolve(path);
        if (Directory.Exists(target)) throw new InputException($"{path} is a folder. Give a file name.");
        if (!Directory.Exists(Path.GetDirectoryName(target)))
            throw new InputException($"Cannot write {path}: its folder does not exist. Create the folder first.");
        StringComparer names = OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;
        if (inputs.Where(File.Exists).Any(input => names.Equals(Resolve(input!), target)))
            throw new InputException($"{path} is one of the inputs, and writing would destroy it. Choose another name.");
    }

    /// <summary>Writes beside the target and renames on success, so that a failure or cancellation leaves what was there before.</summary>
    public static void Write(string path, IEnumerable<string?> inputs, Action<Stream> write)
    {
        Check(path, inputs);
        string target = Resolve(path), partial = Path.Combine(Path.GetDirectoryName(target)!, $".graunt-{Guid.NewGuid():N}.partial");
        try
        {
            using (var stream = new FileStream(partial, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, 1 << 16)) write(stream);
            File.Move(partial, target, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"Cannot write {path}: {error.Message.Replace(partial, path, StringComparison.Ordinal)} "
                + "Close any program that has it open, or choose another place.", error);
        }
        finally
        {
            if (File.Exists(partial)) File.Delete(partial);
        }
    }

    /// <summary>The full path with every link in it followed.</summary>
    public static string Resolve(string path, int depth = 0)
    {
        string full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (Path.GetDirectoryName(full) is not { } folder) return full;
        folder = Resolve(folder, depth);
        full = Path.Combine(folder, Path.GetFileName(full));
        return depth < 40 && new FileInfo(full).LinkTarget is { } link ? Resolve(Path.Combine(folder, link), depth + 1) : full;
    }
}
