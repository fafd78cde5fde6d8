/** Checks whose removal no test can notice, each with the reason. */
export const REDUNDANT: Readonly<Record<string, string>> = {
  "account/pipeline/Authority.sol _isRecoveryModule: $.settings.has(EVER_HAD_RECOVERY)":
    "It only saves a storage read: the flag is set with every grant that the next operand accepts, and never cleared.",
};
