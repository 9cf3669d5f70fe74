"use server";
import { Desk } from "fermata:dotnet";

export const save = async () => "saved";
export const relay = async (key) => Desk.talk(key, false);
