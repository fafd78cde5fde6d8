import { type ExtensionKind, type ExtensionListing, isMortiseExtension } from "../../../react/index.js";
import { plainText } from "../../ui/index.js";

type OwnExtension = {
  title: string;
  /** What the user loses by removing it. */
  loss: string;
  /** The page that sets it up, for one that cannot be installed bare. */
  setUpAt?: string;
  needsData?: boolean;
};

const guardiansLoss = "Its guardians will no longer be able to recover your account.";
const signersLoss = "Its signers will no longer be able to act for you.";

/** By the listing's name. */
const ours = new Map<string, OwnExtension>([
  ["ownable", { title: "Shared owners", loss: signersLoss, needsData: true }],
  ["passkey", { title: "Passkeys", loss: signersLoss, setUpAt: "#/security" }],
  ["single-signer", { title: "Extra signer", loss: signersLoss, needsData: true }],
  ["ownership", { title: "Limited co-owners", loss: signersLoss, needsData: true }],
  ["session-keys", { title: "Connected apps", loss: "Every connected app will lose its access." }],
  ["social", { title: "Guardians with a wallet", loss: guardiansLoss, setUpAt: "#/guardians" }],
  ["email", { title: "Guardians by email", loss: guardiansLoss, setUpAt: "#/guardians" }],
  ["strategies", { title: "Signed strategies", loss: "Every strategy that you have signed will end." }],
  ["requests", { title: "Payment requests", loss: "Every payment and subscription that you have approved will end." }],
  ["dca", { title: "Recurring buys", loss: "All of your plans will end." }],
]);

const actsAlone = "It can move all of your money at any time, without asking you.";
const addsKey = "It decides who else may act for you, and they could move all of your money.";
const blocks = "It sees everything that your account does and can block it, which could lock you out for days.";

/** From the role that the account enforces, never from what the maker says. */
export const powers: Record<ExtensionKind, string> = {
  executor: actsAlone,
  validator: addsKey,
  validation: addsKey,
  hook: blocks,
  accountHook: blocks,
  handler: "It answers other contracts in your name, and they may act on its answers.",
  execution: "It adds functions to your account, answers in your name, and can block what your account does.",
};

export function findOwn(listing: ExtensionListing | undefined): OwnExtension | undefined {
  return listing && isMortiseExtension(listing) ? ours.get(listing.name) : undefined;
}

export function titleOf(listing: ExtensionListing): string {
  return findOwn(listing)?.title ?? plainText(listing.name);
}
