import { concat, encodePacked, type Hex, size } from "viem";
import { assertBytes } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";

/** Data for a validation's validation hooks, in the order of their install. A hook may be skipped. */
export type HookData = readonly (Hex | undefined)[];

const finalIndex = 0xff;

/** `{hookIndex(1) ‖ length(4) ‖ data}* ‖ 0xff ‖ signature` */
export function encodeSegments(hookData: HookData, signature: Hex): Hex {
  if (hookData.length > finalIndex) throw new InvalidArgumentError("hookData", `has more than ${finalIndex} entries.`);
  const segments = hookData.flatMap((data = "0x", index) => {
    assertBytes(`hookData[${index}]`, data);
    return data === "0x" ? [] : encodePacked(["uint8", "uint32", "bytes"], [index, size(data), data]);
  });
  return concat([...segments, encodePacked(["uint8", "bytes"], [finalIndex, signature])]);
}
