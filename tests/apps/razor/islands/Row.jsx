import { useState } from "react";

export default function Row() {
  const [count, setCount] = useState(0);
  return (
    <tr>
      <td>
        <button onClick={() => setCount(count + 1)}>{count}</button>
      </td>
    </tr>
  );
}
