import { use } from "react";

const answers = new Map();

export default function Waiting({ name }) {
  if (!import.meta.env.SSR) return <p>browser</p>;
  if (!answers.has(name))
    answers.set(
      name,
      fetch(`${process.env.BACKEND}/${name}`).then((answer) => answer.text()),
    );
  return <p>{use(answers.get(name))}</p>;
}
