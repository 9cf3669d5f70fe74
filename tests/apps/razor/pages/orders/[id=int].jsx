import { perRequest, request } from "@fermata/react/server";
import { Suspense } from "react";

export const shell = "route";

const Order = perRequest("order", () => <h1>{`Order ${request().params.id}`}</h1>);
const Frame = ({ children }) => <Suspense>{children}</Suspense>;

export default function Page(props) {
  return (
    <Frame {...props}>
      <Order />
    </Frame>
  );
}
