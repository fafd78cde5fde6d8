import type { z } from "zod";

export type Variables = Readonly<Record<string, string | undefined>>;

/** Its message names a variable or a line, and never repeats a value, which may be a secret. */
export class SettingsError extends Error {
  override name = "SettingsError";
}

/** Turns variables into typed values. A blank variable counts as unset. */
export class SettingsReader {
  /** The name of every variable that was asked for. */
  readonly names = new Set<string>();
  readonly #variables: Variables;

  constructor(variables: Variables) {
    this.#variables = variables;
  }

  /** The schema's messages must complete a sentence that starts with the variable's name. */
  one<T>(name: string, schema: z.ZodType<T>): T {
    this.names.add(name);
    const text = this.#variables[name]?.trim() || undefined;
    const result = schema.safeParse(text);
    if (result.success) return result.data;
    throw new SettingsError(`${name} ${text === undefined ? "is not set" : result.error.issues[0]?.message}.`);
  }

  /** Every variable whose name starts with `prefix`, by the rest of its name. */
  family<T>(prefix: string, schema: z.ZodType<T>): Map<string, T> {
    const names = Object.keys(this.#variables).filter(
      (name) => name.startsWith(prefix) && this.#variables[name]?.trim(),
    );
    return new Map(names.map((name) => [name.slice(prefix.length), this.one(name, schema)]));
  }
}
