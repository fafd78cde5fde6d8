import { useState } from "react";
import type { Address } from "viem";
import { type GuardianGroup, suggestThreshold, useAddWalletGuardian } from "../../../react/index.js";
import { AddressField, Button, ErrorNotice, Form } from "../../ui/index.js";
import { VoidsRecovery } from "./changes.js";
import { ThresholdSelect } from "./parts.js";

export function AddWalletGuardian({ group, onDone }: { group: GuardianGroup | undefined; onDone: () => void }) {
  const add = useAddWalletGuardian();
  const [total] = useState((group?.totalWeight ?? 0) + 1);
  const [threshold, setThreshold] = useState(suggestThreshold(total, group?.threshold));
  const [guardian, setGuardian] = useState<Address>();
  return (
    <Form onSubmit={() => guardian && add.mutate({ guardian, threshold }, { onSuccess: onDone })}>
      <AddressField
        label="Their account address"
        hint="They find it on the Receive page of their wallet. It can be a new, empty account."
        required
        onChange={setGuardian}
      />
      <ThresholdSelect total={total} value={threshold} onChange={setThreshold} />
      <p className="muted small">
        They count at once and get no message, so tell them yourself. Anyone can see which accounts guard yours.
      </p>
      <VoidsRecovery kind="wallet" />
      <ErrorNotice error={add.error} />
      <Button type="submit" busy={add.isPending}>
        Add guardian
      </Button>
    </Form>
  );
}
