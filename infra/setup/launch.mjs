// Runs one of Fermata's C# programs. The npm package `fermata` carries this file too, so it imports no other.
import { spawn, spawnSync } from "node:child_process";

const parent = process.ppid;

process.env.DOTNET_CLI_TELEMETRY_OPTOUT ??= "1";
process.env.DOTNET_NOLOGO ??= "1";
// Only where .NET 10 is missing does this choose a later one.
process.env.DOTNET_ROLL_FORWARD ??= "Major";

export function requirePrerequisites() {
  const sdks = spawnSync("dotnet", ["--list-sdks"], { encoding: "utf8" }).stdout ?? "";
  // Under any other, npm leaves out the bundler's native part without a word.
  if (!/^(20\.(19|[2-9]\d)|22\.(1[2-9]|[2-9]\d)|2[3-9]|[3-9]\d)\./.test(process.versions.node)) {
    console.error(
      `Fermata needs Node 20.19, or 22.12 or later, and this is ${process.versions.node}: https://nodejs.org/en/download`,
    );
  } else if (!/^[1-9]\d\./m.test(sdks)) {
    console.error(
      "Fermata needs the .NET 10 SDK or later, with `dotnet` on the PATH: https://dotnet.microsoft.com/download/dotnet/10.0",
    );
  } else {
    return;
  }
  process.exit(1);
}

/**
 * @param {string} program
 * @param {Record<string, string>} [environment]
 */
export function launch(program, environment) {
  // npm moves to the root, but a relative path should mean what the user meant. Stdin is the program's lifeline.
  const child = spawn("dotnet", [program, ...process.argv.slice(2)], {
    cwd: (process.env.npm_command !== "exec" && process.env.INIT_CWD) || process.cwd(),
    stdio: ["pipe", "inherit", "inherit"],
    env: { ...process.env, ...environment, FERMATA_LIFELINE: "stdin", FERMATA_NODE: process.execPath },
  });
  for (const signal of process.platform === "win32" ? ["SIGINT"] : ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.on(signal, () => child.stdin.end());
  }
  // npm passes a signal only to the shell between us, and some shells then exit without passing it on.
  setInterval(() => process.ppid === parent || child.stdin.end(), 100);
  child.on("exit", (code) => process.exit(code ?? 1));
}
