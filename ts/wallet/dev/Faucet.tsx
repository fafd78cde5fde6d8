import type { Address } from "viem";
import { Button, ErrorNotice, Notice } from "../ui/index.js";
import { requestDev } from "./requestDev.js";
import { useDevAction } from "./useDevAction.js";

export function Faucet({ address }: { address: Address }) {
  const { run, running, done, error } = useDevAction();
  return (
    <>
      <div className="actions">
        <Button
          icon="plus"
          busy={Boolean(running)}
          onClick={() => run("faucet", () => requestDev("faucet", { address }))}
        >
          Add test money
        </Button>
      </div>
      {done && <Notice tone="success">Test money added.</Notice>}
      <ErrorNotice error={error} />
    </>
  );
}
