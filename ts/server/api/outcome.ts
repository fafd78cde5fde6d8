import { numberToHex } from "viem";

/** What became of a call: the name and the text of its answer's last member. */
export interface Outcome {
  member: "result" | "error";
  json: string;
}

export function toOutcome(member: Outcome["member"], value: unknown): Outcome {
  const json = JSON.stringify(value ?? null, (_, item) => (typeof item === "bigint" ? numberToHex(item) : item));
  return { member, json };
}

export function writeAnswer(id: string, { member, json }: Outcome): string {
  return `{"jsonrpc":"2.0","id":${id},"${member}":${json}}`;
}
