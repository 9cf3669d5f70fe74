import { cookies, perRequest } from "@fermata/react/server";
import { Later } from "../parts/holes.jsx";

const Secret = perRequest("secret", () => <p>only for the owner</p>);

function sign(list) {
  list.push(cookies().get("name"));
  return list.join();
}

const Hole = perRequest("props", ({ date, map, list, children }) => (
  <>
    <p id="props">{`${date.getUTCFullYear()} ${map.get("k")} ${sign(list)}`}</p>
    {cookies().get("name") === "owner" && children}
  </>
));

export default function Page() {
  return (
    <Later>
      <Hole date={new Date(0)} map={new Map([["k", "v"]])} list={[]} token="stays on the server">
        <Secret />
      </Hole>
    </Later>
  );
}
