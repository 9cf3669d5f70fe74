"use client";
import { pathBase } from "@fermata/react/client";
import { useFormStatus } from "react-dom";

export function Order() {
  return (
    <button disabled={useFormStatus().pending} title={pathBase}>
      Order
    </button>
  );
}
