import { perRequest, request } from "@fermata/react/server";
import { Echo } from "../parts/client.jsx";
import { Later } from "../parts/holes.jsx";

const bytes = () => new Uint8Array([0, 255, 60, 47, 10, 128]);

const Hole = perRequest("text", () => {
  const text = request().url.searchParams.get("text");
  return (
    <>
      <p id="text">{text}</p>
      <Echo id="hole-echo" text={text} bytes={request().url.searchParams.has("bytes") ? bytes() : undefined} />
    </>
  );
});

export default function Page() {
  return (
    <>
      <Echo id="shell-echo" text="</script><!--" bytes={bytes()} />
      <Later>
        <Hole />
      </Later>
    </>
  );
}
