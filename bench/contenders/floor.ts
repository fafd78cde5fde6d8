import {
  concat,
  encodePacked,
  getAddress,
  pad,
  parseSignature,
  serializeCompactSignature,
  signatureToCompactSignature,
  size,
  slice,
} from "viem";
import { deploy } from "../../test/peers/client.js";
import { builtArtifact } from "../artifacts.js";
import type { Contender } from "./contender.js";
import { toPlainSender } from "./plainSender.js";

/** No rival, but a measure of what the transaction, the EntryPoint and the calls cost on any account. */
export const floor: Contender = {
  name: "Floor",
  async deploy(client) {
    const factory = await deploy(client, builtArtifact("FloorFactory", "yul"));
    return async (owner) => {
      const factoryData = pad(owner.address);
      const { data: created = "0x" } = await client.call({ to: factory, data: factoryData });
      return toPlainSender(client, {
        address: getAddress(slice(created, 12)),
        factory,
        factoryData,
        encodeCalls: (calls) =>
          concat(
            calls.map(({ to, value, data }) =>
              encodePacked(["uint80", "uint16", "address", "bytes"], [value, size(data), to, data]),
            ),
          ),
        sign: async (hash) =>
          serializeCompactSignature(signatureToCompactSignature(parseSignature(await owner.sign({ hash })))),
      });
    };
  },
};
