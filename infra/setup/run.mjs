// Behind the npm commands: gets the C# program ready, and runs it.
import { spawn } from "node:child_process";
import path from "node:path";
import { buildProject, install } from "./steps.mjs";
import { requirePrerequisites, windows } from "./tools.mjs";

const parent = process.ppid;
const args = process.argv.slice(2);
const measures = args[0] === "bench" || args[0] === "soak";

requirePrerequisites();
install();
const program = measures
  ? path.join(buildProject("bench"), "Fermata.Bench.dll")
  : path.join(buildProject("cli"), "Fermata.Cli.dll");

// npm moves to the root, but a relative path should mean what the user meant. Stdin is the program's lifeline.
const child = spawn("dotnet", [program, ...args], {
  cwd: process.env.INIT_CWD ?? process.cwd(),
  stdio: ["pipe", "inherit", "inherit"],
  env: { ...process.env, FERMATA_LIFELINE: "stdin" },
});
for (const signal of windows ? ["SIGINT"] : ["SIGINT", "SIGTERM", "SIGHUP"]) {
  process.on(signal, () => child.stdin.end());
}
// npm passes a signal only to the shell between us, and some shells then exit without passing it on.
setInterval(() => process.ppid === parent || child.stdin.end(), 100);
child.on("exit", (code) => process.exit(code ?? 1));
