export {
  type CreateKeeperClientParameters,
  createKeeperClient,
  type KeeperClient,
  KeeperError,
} from "./createKeeperClient.js";
export type { KeeperJob, KeeperJobKind, KeeperJobStatus } from "./job.js";
