import { cookies, perRequest } from "@fermata/react/server";
import { Suspense } from "react";
import { Gate } from "../parts/Gate.jsx";
import { Total } from "../parts/Total.jsx";

const Late = perRequest("total", () => <Total id="in-hole" numbers={cookies().get("reversed") ? [5, 4] : [4, 5]} />);

export default function Page() {
  return (
    <>
      <Total id="in-shell" numbers={[1, 2]} />
      <Suspense>
        <Gate>
          <Late />
        </Gate>
      </Suspense>
    </>
  );
}
