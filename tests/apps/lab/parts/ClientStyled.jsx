"use client";
import "./client.css";

export function ClientStyled() {
  return <p id="client-styled">Styled</p>;
}
