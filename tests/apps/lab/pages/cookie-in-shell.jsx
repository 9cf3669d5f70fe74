import { cookies } from "@fermata/react/server";

export default function Page() {
  return <p>{cookies().get("name")}</p>;
}
