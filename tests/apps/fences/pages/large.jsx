export default function Page() {
  return <pre>{"Some text. ".repeat(200_000)}</pre>;
}
