export default function Failure({ digest, hole }) {
  return (
    <p className="error" data-digest={digest}>
      {hole ? "The hole failed" : "The page failed"}
    </p>
  );
}
