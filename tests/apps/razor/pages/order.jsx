import { Link, pathBase } from "@fermata/react/client";
import { Image } from "@fermata/react/image";
import { leave } from "../parts/actions.js";
import { Order } from "../parts/Order.jsx";

export default async function Page() {
  await Promise.resolve();
  return (
    <form action={leave}>
      <h1>{`Under ${pathBase}`}</h1>
      <input name="to" aria-label="To" />
      <Order />
      <Link href="/react">Next</Link>
      <Image src="/tile.svg" width={10} height={10} alt="" />
    </form>
  );
}
