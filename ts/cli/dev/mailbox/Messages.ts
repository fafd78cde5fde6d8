import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { z } from "zod";
import { CliError } from "../../CliError.js";
import { writeAtomically } from "../writeAtomically.js";

const schema = z.object({
  id: z.string(),
  time: z.string(),
  /** `sent` is a guardian's own message to the server. */
  folder: z.enum(["inbox", "sent"]),
  from: z.string(),
  to: z.string(),
  subject: z.string(),
  text: z.string(),
  links: z.array(z.object({ url: z.string(), label: z.string() })),
});

export type Message = z.infer<typeof schema>;

const maxMessages = 500;

export const ownerOf = ({ folder, from, to }: Message) => (folder === "sent" ? from : to).toLowerCase();

/** The latest messages, newest first. They are kept in a file, since the server sends an invitation only once. */
export class Messages {
  readonly #file: string;
  #all: Message[];
  #saving: Promise<unknown> = Promise.resolve();

  private constructor(file: string, all: Message[]) {
    this.#file = file;
    this.#all = all;
  }

  static async open(file: string): Promise<Messages> {
    try {
      return new Messages(
        file,
        existsSync(file) ? z.array(schema).parse(JSON.parse(await readFile(file, "utf8"))) : [],
      );
    } catch {
      throw new CliError(`${file} is damaged, and was left as it is. Delete it to empty the mailbox.`);
    }
  }

  /** Everyone's, without an address. */
  list(address?: string): Message[] {
    return address ? this.#all.filter((message) => ownerOf(message) === address.toLowerCase()) : this.#all;
  }

  async add(fields: Omit<Message, "id" | "time">): Promise<Message> {
    const message = { id: randomUUID(), time: new Date().toISOString(), ...fields };
    this.#all = [message, ...this.#all].slice(0, maxMessages);
    const save = () => writeAtomically(this.#file, JSON.stringify(this.#all), 0o600);
    this.#saving = this.#saving.then(save, save);
    await this.#saving;
    return message;
  }
}
