import { bigint, customType, numeric, timestamp } from "drizzle-orm/pg-core";
import type { Hex } from "viem";

/** Any `uint256`: an amount, a nonce or a fee. */
export const uint256 = () => numeric({ precision: 78, scale: 0, mode: "bigint" });

/** A chain id, a block's number or a time in seconds. */
export const safeInteger = () => bigint({ mode: "number" });

export const instant = () => timestamp({ withTimezone: true });

/** An address, a hash or bytes, kept in lower case so that every spelling finds it. */
export const hex = customType<{ data: Hex }>({ dataType: () => "text", toDriver: (value) => value.toLowerCase() });
