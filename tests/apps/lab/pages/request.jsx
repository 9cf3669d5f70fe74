import { cookies, perRequest, request } from "@fermata/react/server";
import { Later } from "../parts/holes.jsx";

const Hole = perRequest("request", () => {
  const { url, headers, user, items } = request();
  const cookie = cookies().get(url.searchParams.get("cookie")) ?? null;
  return <pre id="request">{JSON.stringify({ url, headers: Object.fromEntries(headers), user, items, cookie })}</pre>;
});

export default function Page() {
  return (
    <>
      <h1>Words of the shell</h1>
      <Later>
        <Hole />
      </Later>
    </>
  );
}
