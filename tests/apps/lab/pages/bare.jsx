import { Visitor } from "../parts/holes.jsx";

export default function Page() {
  return <Visitor />;
}
