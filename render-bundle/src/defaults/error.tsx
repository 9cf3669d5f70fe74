import type { ReactNode } from "react";
import type { ErrorProps } from "../shared/types.ts";

export default function DefaultError({ digest, hole }: ErrorProps): ReactNode {
  const reference = digest && ` (reference ${digest})`;
  if (hole) return <span role="alert">Something went wrong{reference}.</span>;
  return (
    <div role="alert">
      <title>Something went wrong</title>
      <h1>Something went wrong</h1>
      <p>Please try again{reference}.</p>
    </div>
  );
}
