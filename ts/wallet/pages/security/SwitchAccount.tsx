import { useState } from "react";
import type { Address } from "viem";
import { useAccount, useSwitchAccount } from "../../../react/index.js";
import { AddressField, Button, Card, Dialog, ErrorNotice, Form, navigate } from "../../ui/index.js";

export function SwitchAccount() {
  const { address, ownAddress } = useAccount();
  const { mutate, isPending, error, reset } = useSwitchAccount({ onSuccess: () => navigate("/") });
  const [isOpen, setIsOpen] = useState(false);
  const [other, setOther] = useState<Address>();

  function close() {
    reset();
    setIsOpen(false);
  }
  return (
    <Card title="Other accounts">
      <p className="muted">One key can own several accounts, for example after a recovery.</p>
      {!isOpen && <ErrorNotice error={error} />}
      <div className="actions">
        <Button onClick={() => setIsOpen(true)}>Open another account</Button>
        {address !== ownAddress && (
          <Button busy={isPending && !isOpen} onClick={() => mutate({ address: null })}>
            Open this key’s own account
          </Button>
        )}
      </div>
      <Dialog title="Open another account" open={isOpen} onClose={close}>
        <Form onSubmit={() => other && mutate({ address: other }, { onSuccess: close })}>
          <AddressField label="Account address" required onChange={setOther} />
          <ErrorNotice error={error} />
          <Button type="submit" busy={isPending}>
            Open account
          </Button>
        </Form>
      </Dialog>
    </Card>
  );
}
