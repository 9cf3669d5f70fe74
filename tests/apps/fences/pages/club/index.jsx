import { ofClub } from "../../parts/actions.js";

// It cannot take back what its layout asks for.
export const authorize = false;

export default function Page() {
  return <form id="go" action={ofClub} />;
}
