// Runs in the build: mends, in React's server packages, what could carry one visitor's data to another, and adds
// the few hooks that React has no public form of.
import { createRequire } from "node:module";
import type { Plugin } from "vite";
import { AppError } from "./app-files.ts";

interface Patch {
  purpose: string;
  files: RegExp;
  find: RegExp;
  /** Stays on the line, so that stacks keep theirs. node/react-hooks.ts has the hooks that it may call. */
  replace: string;
}

const flightServer = /react-server-dom-webpack-server\.node\./;
const flightClient = /react-server-dom-webpack-client\.node\./;
const bothRenderers = /(react-server-dom-webpack|react-dom)-server\.node\./;

const patches: Patch[] = [
  {
    purpose: "note the async context in which a render starts",
    files: bothRenderers,
    find: /function startWork\(request\) \{/,
    replace: '$& request.ownContext = requestStorage.run(request, () => new async_hooks.AsyncResource("React"));',
  },
  {
    // React would go on in the context of whoever resolved the thenable that it waited for.
    purpose: "go back to that context for all later work",
    files: bothRenderers,
    find: /function performWork\(/,
    replace:
      "function performWork(request) { request.ownContext.runInAsyncScope(performWorkHere, null, request); } " +
      "function performWorkHere(",
  },
  {
    purpose: "wait for an iterator with a native promise, which keeps the context",
    files: flightServer,
    find: /iterator\.next\(\)\.then\(/g,
    replace: "Promise.resolve(iterator.next()).then(",
  },
  {
    purpose: "check the scope before each server component",
    files: flightServer,
    find: /function renderFunctionComponent\([^)]*\bComponent,\s*props\b[^)]*\) \{/,
    replace: "$& Component = globalThis.fermataHooks.beforeServerComponent(Component, props);",
  },
  {
    purpose: "copy bytes when they are serialized, not when they are sent",
    files: flightServer,
    find: /function emitTypedArrayChunk\(request, id, tag, typedArray, debug\) \{/,
    replace: "$& typedArray = globalThis.fermataHooks.copyBytes(typedArray);",
  },
  {
    purpose: "copy bytes when they become the props of a client component",
    files: /react-jsx(-dev)?-runtime\.react-server\.|react\.react-server\./,
    find: /(function jsxProd|function jsxDEVImpl|exports\.createElement = function )\(\s*type,\s*config[^)]*\) \{/,
    replace: "$& config = globalThis.fermataHooks.withOwnBytes(type, config);",
  },
  {
    purpose: "give decoded bytes memory of their own",
    files: flightClient,
    find: /function resolveBuffer\(response, id, buffer[^)]*\) \{/,
    replace: "$& buffer = globalThis.fermataHooks.copyBytes(buffer);",
  },
  {
    purpose: "tell the exports of client modules from decoded data",
    files: flightClient,
    find: /var value = requireModule\(chunk\.value\);/,
    replace: "$& globalThis.fermataHooks.noteExport(value);",
  },
  {
    purpose: "tell a script element from markup that only looks like one",
    files: /react-dom-server(-legacy)?\.node\./,
    find: /function pushScriptImpl\(target, props\) \{/,
    replace: "$& globalThis.fermataHooks.noteScript(props);",
  },
  {
    purpose: "name the files of a client component",
    files: /react-server-dom-webpack-server\.node\.production/,
    find: /var resolvedModuleData = config\[modulePath\];/,
    replace: "$& resolvedModuleData.id = globalThis.fermataHooks.withFiles(resolvedModuleData.id);",
  },
  {
    // It has an entry for each object of a render, and ends with it. A WeakMap costs a large page a tenth more.
    purpose: "remember what has been written in a plain Map",
    files: /react-server-dom-webpack-server\.node\.production/,
    find: /(this\.writtenObjects = new )WeakMap/,
    replace: "$1Map",
  },
  {
    // In development React reads every prop of a server component, to show it in the browser's tools.
    purpose: "tell its description of props from the app's use of them",
    files: /react-server-dom-webpack-server\.node\.development/,
    find: /function (serializeDebugModel|emitOutlinedDebugModelChunk)\(/g,
    replace: "function $1() { return globalThis.fermataHooks.whileDescribing($1Here, arguments); } function $1Here(",
  },
  {
    purpose: "find a component's refs",
    files: /react-dom-server\.node\./,
    find: /function resetHooksState\(/,
    replace: "globalThis.fermataHooks.firstHook = () => firstWorkInProgressHook; $&",
  },
];

/** Fails the build if React has changed so that a patch no longer fits. */
export function reactPatchesPlugin(): Plugin {
  return {
    name: "fermata:react-patches",
    buildStart: requireOneVersion,
    enforce: "pre",
    transform: {
      filter: { id: /[\\/]cjs[\\/]react[\w.-]*(\.node|\.react-server)\.(production|development)\.js/ },
      handler(source, id) {
        const code = patches
          .filter(({ files }) => files.test(id))
          .reduce((text, patch) => apply(patch, text, id), source);
        return { code, map: null };
      },
    },
  };
}

/** A site may take a patch of React by itself. Its three packages speak a private format to each other. */
function requireOneVersion(): void {
  const require = createRequire(import.meta.url);
  const names = ["react", "react-dom", "react-server-dom-webpack"];
  const versions = names.map((name) => (require(`${name}/package.json`) as { version: string }).version);
  if (new Set(versions).size === 1) return;
  const found = names.map((name, index) => `${name} ${versions[index]}`).join(", ");
  throw new AppError(`React's packages must have one version, but there are ${found}. Change package.json.`);
}

function apply({ purpose, find, replace }: Patch, source: string, file: string): string {
  const patched = source.replace(find, replace);
  if (patched !== source) return patched;
  throw new Error(`This version of React cannot keep visitors apart: ${file} has no place to ${purpose}.`);
}
