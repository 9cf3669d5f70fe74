// The half of `npm test` that needs no .NET: linters, the type checker and the unit tests.
import { install } from "./steps.mjs";
import { node24, run, runTool, runUnitTests } from "./tools.mjs";

install();
runTool("oxfmt/bin/oxfmt", "--check");
runTool("oxlint/bin/oxlint", "--deny-warnings");
runTool("typescript/bin/tsc");
console.log("Checking for APIs that older browsers lack…");
run(node24(), ["infra/setup/browser-apis.mjs"]);
runUnitTests();
