// Written by each build from the C# classes marked [ReactService]. Commit it, but do not edit it.
declare module "fermata:dotnet" {
  /** Pages import this class from "fermata:dotnet", and call its public methods. */
  export const Greeter: {
    /** Greets someone by name. */
    greet(name: string | null): Promise<Greeting>;
  };

  export interface Greeting {
    text: string;
    made: Date;
  }

  /** A failure that a service expects, or a refusal by [Authorize]. Its message is fit to show. */
  export class ServiceError extends Error {
    /** The service's own code, or "invalid", "unauthenticated" or "forbidden". A query may also give "busy" or "outdated". */
    readonly code: string | undefined;
    /** What is wrong with an argument, by paths such as "lines[0].quantity". */
    readonly fields: Record<string, string[]>;
    /** For a mock in a unit test. */
    constructor(message: string, code?: string, fields?: Record<string, string[]>);
  }

  /** What submit gives, or null before a form's first post. */
  export type FormState<T = unknown> =
    | { ok: true; value: T; code?: undefined; message?: undefined; fields?: undefined; values?: undefined }
    | {
        ok: false;
        /** "invalid", the service's own code, or one of useSubmit's. */
        code?: string;
        message: string;
        /** Messages by paths such as "lines[0].quantity". */
        fields: Record<string, string[]>;
        /** What the visitor typed, by the fields' names, less files and passwords. */
        values: Record<string, string | string[]>;
      }
    | null;

  /** Binds a form to a method's parameter as MVC does, validates it, and calls the method. */
  export function submit<T>(method: (...args: never[]) => Promise<T>, form: FormData): Promise<NonNullable<FormState<T>>>;

  /** Calls a method, and gives a failure that it expects as submit would, where a plain call throws it. */
  export function attempt<Arguments extends unknown[], T>(
    method: (...args: Arguments) => Promise<T>,
    ...args: Arguments
  ): Promise<NonNullable<FormState<T>>>;
}
