import { z } from "zod";

const maxLength = 254;
/** Without `%` and `!`, which some relays read as a route to another host. */
const atom = "[\\w#$&'*+/=?^`{|}~-]+";
const label = "[a-z\\d](?:[a-z\\d-]{0,61}[a-z\\d])?";
const pattern = new RegExp(`^${atom}(?:\\.${atom})*@${label}(?:\\.${label})*$`, "i");

/** One bare ASCII address: nothing in it can name a second recipient or start another header. */
export function isMailAddress(text: string): boolean {
  return text.length <= maxLength && pattern.test(text);
}

/** For routes and settings that take an address to send to. */
export const mailAddress = z.string().trim().refine(isMailAddress, "must be a bare address such as ann@example.com");
