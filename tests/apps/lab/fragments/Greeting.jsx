export default function Greeting({ name, fail }) {
  if (fail === "silently") throw undefined;
  if (fail) throw new Error("a secret of the fragment");
  return <p>Hello, {name}</p>;
}
