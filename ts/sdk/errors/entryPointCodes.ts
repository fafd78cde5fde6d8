/** Who has to act. `sender` is the application that built the operation. */
export type Fault = "sender" | "account" | "factory" | "paymaster" | "bundler" | "unknown";

export type Diagnosis = { summary: string; fault: Fault; nextStep: string };

const reportToBundler = "Send the operation again or through another bundler, and tell this bundler's operator.";

/** Every failure that EntryPoint 0.7 or 0.8 names. */
export const entryPointCodes = {
  AA10: {
    summary: "The operation deploys an account that already exists.",
    fault: "sender",
    nextStep: "Prepare the operation again, without `factory` and `factoryData`.",
  },
  AA13: {
    summary: "Creating or initialising the account reverted or ran out of gas.",
    fault: "factory",
    nextStep: "Check that the factory is deployed and that each setup call succeeds, or raise `verificationGasLimit`.",
  },
  AA14: {
    summary: "The factory created an account other than the sender.",
    fault: "sender",
    nextStep: "Use the owner, salt and setup calls that the sender's address was derived from.",
  },
  AA15: {
    summary: "The factory returned the sender's address without deploying code there.",
    fault: "factory",
    nextStep: "Check `factory` and `factoryData`: they must call a function that deploys the account.",
  },
  AA20: {
    summary: "The account is not deployed, and the operation does not deploy it.",
    fault: "sender",
    nextStep: "Add `factory` and `factoryData`, or an EIP-7702 authorization.",
  },
  AA21: {
    summary: "The account cannot pay for the operation's gas.",
    fault: "account",
    nextStep: "Send native currency to the account's address, or use a paymaster.",
  },
  AA22: {
    summary: "The account's signature has expired or is not valid yet.",
    fault: "account",
    nextStep: "Sign with a key whose validity window includes the present, or wait until the window opens.",
  },
  AA23: {
    summary: "The account's validation reverted or ran out of gas.",
    fault: "account",
    nextStep: "Check that the validator is installed and may make these calls, or raise `verificationGasLimit`.",
  },
  AA24: {
    summary: "The account did not accept the signature.",
    fault: "sender",
    nextStep: "Sign with the account's current keys, for this chain and EntryPoint, and change no field afterwards.",
  },
  AA25: {
    summary: "The nonce is already used or skips ahead.",
    fault: "sender",
    nextStep: "Read the nonce again and sign anew. Give operations that run in parallel a nonce lane each.",
  },
  AA26: {
    summary: "Validation used more gas than `verificationGasLimit`.",
    fault: "sender",
    nextStep: "Estimate gas again, or raise `verificationGasLimit`.",
  },
  AA30: {
    summary: "The paymaster is not deployed on this chain.",
    fault: "paymaster",
    nextStep: "Check the paymaster's address and chain.",
  },
  AA31: {
    summary: "The paymaster's deposit does not cover the operation's gas.",
    fault: "paymaster",
    nextStep: "Top up the paymaster with the EntryPoint's `depositTo`, or pay another way.",
  },
  AA32: {
    summary: "The sponsorship has expired or is not valid yet.",
    fault: "paymaster",
    nextStep: "Ask the paymaster for fresh data, then sign again.",
  },
  AA33: {
    summary: "The paymaster's validation reverted or ran out of gas.",
    fault: "paymaster",
    nextStep: "Check that the paymaster covers this operation, or raise `paymasterVerificationGasLimit`.",
  },
  AA34: {
    summary: "The paymaster did not accept the signature in its data.",
    fault: "paymaster",
    nextStep: "Ask the paymaster for fresh data, and change no field afterwards.",
  },
  AA36: {
    summary: "The paymaster's validation used more gas than `paymasterVerificationGasLimit`.",
    fault: "paymaster",
    nextStep: "Estimate gas again, or raise `paymasterVerificationGasLimit`.",
  },
  AA90: { summary: "The bundle names no beneficiary for its fees.", fault: "bundler", nextStep: reportToBundler },
  AA91: { summary: "The bundle's beneficiary refused its fees.", fault: "bundler", nextStep: reportToBundler },
  AA92: {
    summary: "`innerHandleOp` was called from outside the EntryPoint.",
    fault: "bundler",
    nextStep: "Submit operations through `handleOps`.",
  },
  AA93: {
    summary: "`paymasterAndData` is too short to hold a paymaster and its two gas limits.",
    fault: "sender",
    nextStep: "Set `paymaster` with both of its gas limits, or leave out all paymaster fields.",
  },
  AA94: {
    summary: "A gas limit or fee does not fit in 120 bits.",
    fault: "sender",
    nextStep: "Estimate gas and fees again.",
  },
  AA95: {
    summary: "The bundle's transaction had too little gas for the operation's limits.",
    fault: "bundler",
    nextStep: reportToBundler,
  },
  AA96: {
    summary: "The bundle names a reserved address as its aggregator.",
    fault: "bundler",
    nextStep: reportToBundler,
  },
  AA97: {
    summary: "The EntryPoint's sender creator was called by something other than the EntryPoint.",
    fault: "sender",
    nextStep: "Deploy through an operation's `factory` and `factoryData`, or call the factory itself.",
  },
  AA98: {
    summary: "The operation has paymaster data, but its paymaster is the zero address.",
    fault: "sender",
    nextStep: "Set `paymaster`, or leave out all paymaster fields.",
  },
  AA99: {
    summary: "`initCode` is too short to hold a factory's address.",
    fault: "sender",
    nextStep: "Set `factory` to a whole address, or leave it out.",
  },
} as const satisfies Record<`AA${number}`, Diagnosis>;

export type EntryPointCode = keyof typeof entryPointCodes;
