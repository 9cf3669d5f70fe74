import { ofSettings } from "../../../parts/actions.js";

export default function Page() {
  return <form id="go" action={ofSettings} />;
}
