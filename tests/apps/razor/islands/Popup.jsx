import { useState } from "react";
import { createPortal } from "react-dom";

export default function Popup() {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button id="open" onClick={() => setOpen(true)}>
        Open
      </button>
      {isOpen && createPortal(<aside>Popup</aside>, document.body)}
    </>
  );
}
