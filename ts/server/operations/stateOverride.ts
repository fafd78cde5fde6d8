import { z } from "@hono/zod-openapi";
import type { Address, Hex, StateOverride } from "viem";
import { address, bytes, bytes32, quantity } from "../api/fields.js";

const slots = z
  .record(bytes32, bytes32)
  .transform((values) => Object.entries(values).map(([slot, value]) => ({ slot: slot as Hex, value })));

const account = z
  .strictObject({
    balance: quantity(),
    nonce: quantity(53).transform(Number),
    code: bytes,
    state: slots,
    stateDiff: slots,
  })
  .partial()
  .refine(({ state, stateDiff }) => !(state && stateDiff), "must have either state or stateDiff");

/** `eth_call`'s overrides by address, in viem's form. */
export const stateOverrideSet = z
  .record(address, account)
  .transform(
    (accounts) => Object.entries(accounts).map(([at, set]) => ({ address: at as Address, ...set })) as StateOverride,
  );
