import type { ReactNode } from "react";

// It guards every page in this folder, and their actions.
export const authorize = "Staff";

export default function StaffLayout({ children }: { children: ReactNode }): ReactNode {
  return <section className="narrow">{children}</section>;
}
