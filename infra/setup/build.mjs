// The build steps, for the command line and for Fermata.csproj:
//   project NAME    builds a .NET project
//   bundle APP      builds an app
//   output APP DIR  puts an app's bundle and Node 24 into a function app's output folder
import { cpSync, existsSync, rmSync, statSync } from "node:fs";
import path from "node:path";
import { buildBundle, buildProject, install } from "./steps.mjs";
import { node24, root } from "./tools.mjs";

const [step, subject = "", output = ""] = process.argv.slice(2);
install();
const built = step === "project" ? buildProject(subject) : buildBundle(path.resolve(root, subject));

if (step === "output") {
  rmSync(path.resolve(output, "bundle"), { recursive: true, force: true });
  cpSync(built, path.resolve(output, "bundle"), { recursive: true });
  const node = path.resolve(output, "node", path.basename(node24));
  if (!existsSync(node) || statSync(node).size !== statSync(node24).size) cpSync(node24, node);
} else {
  // infra/cli/Checkout.cs reads this line.
  console.log(`Built: ${built}`);
}
