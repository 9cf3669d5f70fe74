import { ask } from "../../parts/backend.js";
import { Later, Visitor } from "../../parts/holes.jsx";

export default async function Page({ params: { id } }) {
  const keys = (await ask(`shell-${id}`)).split(",");
  return (
    <ul>
      {keys.map((key) => (
        <li key={key}>
          {key}
          <Later>
            <Visitor id={`visitor-${key}`} />
          </Later>
        </li>
      ))}
    </ul>
  );
}
