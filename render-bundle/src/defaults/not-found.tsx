import type { ReactNode } from "react";

export default function DefaultNotFound(): ReactNode {
  return (
    <>
      <title>Page not found</title>
      <h1>Page not found</h1>
    </>
  );
}
