// The pool's process under `dotnet watch` or a debugger: Vite, which ends with the app.
import { holdLifeline } from "../process/lifeline.ts";

holdLifeline();
await import("./server.ts");
