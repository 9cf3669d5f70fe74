"use server";
import { Catalogue, submit, type FormState } from "fermata:dotnet";

export async function saveProduct(_: unknown, form: FormData): Promise<FormState> {
  return submit(Catalogue.save, form);
}
