// Runs in the build: lists the services that fermata-dotnet.d.ts declares. That file is the only source, because it is
// committed: a bundle or a unit test then needs no .NET, and a library that an earlier release compiled has nothing else.
import { parseSync, type ESTree } from "vite";
import { AppError } from "./app-files.ts";

export interface Method {
  name: string;
  /** Each as "name: type". A query's signal is not among them. */
  parameters: string[];
  streams: boolean;
  /** Only a query has one. It changes with the method's types. */
  mark?: string;
}

/** By name. */
export type Services = Map<string, Method[]>;

export interface ServiceList {
  dotnet: Services;
  queries: Services;
}

interface Source {
  text: string;
  comments: { value: string; start: number }[];
}

export function listServices(text: string): ServiceList {
  const { program, comments, errors } = parseSync("fermata-dotnet.d.ts", text);
  if (errors[0]) {
    throw new AppError(
      `fermata-dotnet.d.ts cannot be read (${errors[0].message}). Build the .NET project, which writes it anew.`,
    );
  }

  const source = { text, comments };
  return {
    dotnet: servicesIn(program, "fermata:dotnet", (member) => methodOf(member, source)),
    queries: servicesIn(program, "fermata:queries", (member) => queryOf(member, source)),
  };
}

function servicesIn(
  program: ESTree.Program,
  module: string,
  read: (member: ESTree.TSMethodSignature) => Method,
): Services {
  const services: Services = new Map();
  for (const statement of statementsOf(program, module)) {
    if (statement.type !== "ExportNamedDeclaration" || statement.declaration?.type !== "VariableDeclaration") continue;
    for (const { id } of statement.declaration.declarations) {
      const type = typeOf(id);
      if (id.type !== "Identifier" || type?.type !== "TSTypeLiteral") continue;
      services.set(id.name, type.members.filter((member) => member.type === "TSMethodSignature").map(read));
    }
  }
  return services;
}

function statementsOf(program: ESTree.Program, module: string): ESTree.Node[] {
  return program.body
    .filter((node) => node.type === "TSModuleDeclaration")
    .filter(({ id }) => id.type === "Literal" && id.value === module)
    .flatMap(({ body }) => body?.body ?? []);
}

function typeOf(node: { typeAnnotation?: ESTree.TSTypeAnnotation | null }): ESTree.TSType | undefined {
  return node.typeAnnotation?.typeAnnotation;
}

function methodOf({ key, params, returnType }: ESTree.TSMethodSignature, { text }: Source): Method {
  // A formatter may have wrapped it.
  const textOf = ({ start, end }: ESTree.Span): string => text.slice(start, end).replace(/\s+/g, " ");
  const result = returnType?.typeAnnotation;
  return {
    name: key.type === "Literal" ? String(key.value) : textOf(key),
    parameters: params.map(textOf),
    streams: result?.type === "TSTypeReference" && textOf(result.typeName) === "AsyncIterable",
  };
}

function queryOf(member: ESTree.TSMethodSignature, source: Source): Method {
  const method = methodOf(member, source);
  const mark = source.comments.find(({ start }) => start >= member.end)?.value.trim();
  return { ...method, parameters: method.parameters.slice(0, -1), mark };
}
