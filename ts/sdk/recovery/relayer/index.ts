export {
  getRecoveryAlertTypedData,
  type RecoveryAlert,
  type RecoveryAlertOrder,
  type RecoveryNotice,
} from "./alerts.js";
export {
  type AlertAccount,
  createRecoveryRelayerClient,
  type RecoveryRelayerClient,
  type RecoveryTask,
} from "./client.js";
export { type RecoveryRelayerConnection, RecoveryRelayerError } from "./connect.js";
