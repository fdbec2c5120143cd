namespace Qpalm.Fast.Formats;

/// <summary>A file is damaged, is beyond a limit, or holds something that cannot be read without guessing.</summary>
/// <remarks>The message names the file, the line and the cause, and holds no control characters.</remarks>
public sealed class InvalidFileException : FormatException
{
    internal InvalidFileException(string fileName, long line, string cause, Exception? inner = null)
        : base(Describe(fileName, line, cause), inner)
    {
        FileName = fileName;
        Line = line;
    }

    /// <summary>Gets the path of the file, or the name that its stream was given.</summary>
    public string FileName { get; }

    /// <summary>Gets the number of the line, from 1. It is 0 if the fault lies in no one line.</summary>
    public long Line { get; }

    internal static string Describe(string fileName, long line, string cause) =>
        Printable.Escape(line > 0 ? $"{fileName}, line {line}: {cause}" : $"{fileName}: {cause}");
}
