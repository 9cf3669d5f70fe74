import { perRequest } from "@fermata/react/server";
import { ask } from "./backend.js";
import { Field } from "./client.jsx";
import { ClientStyled } from "./ClientStyled.jsx";
import "./server.css";

export const StyledHole = perRequest("styled", async ({ name, styled }) => {
  await ask(name);
  return (
    <>
      <Field label={name} />
      {styled && (
        <>
          <p id="server-styled">Styled</p>
          <ClientStyled />
        </>
      )}
    </>
  );
});
