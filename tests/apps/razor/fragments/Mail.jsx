import { use } from "react";

// React cannot know that it has settled until it has waited for it once.
const styles = Promise.resolve({ color: "red" });

// As React Email's Tailwind component does: it waits with no boundary above it.
export default function Mail() {
  return <p style={use(styles)}>Hello</p>;
}
