import { Field } from "../../parts/client.jsx";
import { Later } from "../../parts/holes.jsx";
import { StyledHole } from "../../parts/StyledHole.jsx";

export default function Page({ params: { id } }) {
  return (
    <>
      <Field label="shell" />
      <Later>
        <StyledHole name={`first-${id}`} styled />
      </Later>
      <Later>
        <StyledHole name={`second-${id}`} />
      </Later>
    </>
  );
}
