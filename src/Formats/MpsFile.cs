namespace Qpalm.Fast.Formats;

/// <summary>Reads and writes linear and quadratic programs as MPS and QPS files.</summary>
public static class MpsFile
{
    /// <summary>Reads a file in free or fixed format. Gzip and the text encoding are told from its content.</summary>
    /// <param name="path">The file.</param>
    /// <param name="options">The limits and the receiver of warnings, or null for the default limits and no warnings.</param>
    /// <exception cref="InvalidFileException">The content is refused.</exception>
    /// <exception cref="IOException">The file cannot be opened or read.</exception>
    /// <exception cref="UnauthorizedAccessException">The file may not be read, or is a folder.</exception>
    /// <exception cref="InsufficientMemoryException">The problem does not fit in memory.</exception>
    public static QuadraticProgram Read(string path, ReadOptions? options = null)
    {
        using FileStream stream = File.OpenRead(path);
        return Read(stream, path, options);
    }

    /// <summary>Reads a stream to its end, and leaves it open. It need not be seekable.</summary>
    /// <param name="stream">The content of a file.</param>
    /// <param name="fileName">What messages call the stream.</param>
    /// <param name="options">The limits and the receiver of warnings, or null for the default limits and no warnings.</param>
    /// <exception cref="InvalidFileException">The content is refused.</exception>
    /// <exception cref="IOException">The stream cannot be read.</exception>
    /// <exception cref="InsufficientMemoryException">The problem does not fit in memory.</exception>
    public static QuadraticProgram Read(Stream stream, string fileName = "input", ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(fileName);
        options ??= ReadOptions.Default;
        return TextInput.Parse(stream, fileName, options.MaxBytes, input => MpsReader.Read(new LineReader(input, fileName, options)));
    }
}
