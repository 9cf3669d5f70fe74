import { ofBoard } from "../../parts/actions.js";

export const authorize = "Admin";

export default function Page() {
  return <form id="go" action={ofBoard} />;
}
