namespace Qpalm.Fast.Cli;

/// <summary>Wrong usage or an unusable file, with the whole message for the user.</summary>
internal sealed class ToolException(string message, Exception? inner = null) : Exception(message, inner);
