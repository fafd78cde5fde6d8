// The connector restates wagmi's types, and the provider viem's. The type check fails here if they drift apart.
import type { CreateConnectorFn } from "@wagmi/core";
import type { EIP1193Provider } from "viem";
import type { mortiseConnector } from "../../ts/react/index.js";
import type { WalletProvider } from "../../ts/sdk/index.js";

type Fits<Ours extends Theirs, Theirs> = Ours;

export type Connector = Fits<ReturnType<typeof mortiseConnector>, CreateConnectorFn<WalletProvider>>;
export type Provider = Fits<WalletProvider, EIP1193Provider>;
