"use client";
import { Echo } from "fermata:queries";

export const OneQuery = () => <button onClick={() => Echo.everything()}>Ask</button>;
