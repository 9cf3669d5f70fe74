import { cookies, perRequest } from "@fermata/react/server";
import { Remember, Store } from "../parts/client.jsx";
import { Later } from "../parts/holes.jsx";

const Hole = perRequest("store", () => <Remember name={cookies().get("name")} />);

export default function Page() {
  return (
    <Store initial={{ names: [] }}>
      <Later>
        <Hole />
      </Later>
    </Store>
  );
}
