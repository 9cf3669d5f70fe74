import { Held, Later } from "../../parts/holes.jsx";

async function Large({ letter }) {
  return <p id={letter}>{letter.repeat(15_000)}</p>;
}

export default function Page({ params: { id } }) {
  return (
    <>
      {["a", "b", "c"].map((letter) => (
        <section key={letter}>
          <Later>
            <Large letter={letter} />
          </Later>
        </section>
      ))}
      <section>
        <Later>
          <Held name={`outer-${id}`} id="outer">
            <Later>
              <Held name={`inner-${id}`} id="inner" />
            </Later>
          </Held>
        </Later>
      </section>
    </>
  );
}
