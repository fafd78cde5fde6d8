import type { KeeperJobKind } from "../../../sdk/keeper/job.js";
import { dca } from "./dca.js";
import type { Kind } from "./kind.js";
import { payment } from "./payment.js";
import { strategy } from "./strategy.js";

export const kinds: Record<KeeperJobKind, Kind> = { payment, dca, strategy };
