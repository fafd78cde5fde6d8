import { kernel } from "./accounts/kernel.js";
import { nexus } from "./accounts/nexus.js";
import { referenceAccount } from "./accounts/reference.js";
import { safe } from "./accounts/safe.js";
import type { Peer } from "./peer.js";

export const peers: readonly Peer[] = [nexus, referenceAccount, safe, kernel];
