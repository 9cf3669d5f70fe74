namespace Fermata.Cli;

/// <summary>A command cannot go on. The message tells the user why, and what to do.</summary>
internal sealed class CommandException(string message) : Exception(message);
