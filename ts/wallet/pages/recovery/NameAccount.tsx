import { useState } from "react";
import type { Address } from "viem";
import { useAccount, useKnownAccounts } from "../../../react/index.js";
import { AddressField, AddressText, Button, Card, Form, List, plainText, Row } from "../../ui/index.js";

export function NameAccount({ onNamed }: { onNamed: (account: Address) => void }) {
  const { address: open, isOwner } = useAccount();
  const known = useKnownAccounts().filter(({ address }) => !(isOwner && address === open));
  const [typed, setTyped] = useState<Address>();
  return (
    <>
      {known.length > 0 && (
        <Card title="Used on this device">
          <List>
            {known.map(({ address, label }) => (
              <Row
                key={address}
                icon="key"
                title={plainText(label)}
                detail={<AddressText address={address} />}
                actions={<Button onClick={() => onNamed(address)}>Recover this account</Button>}
              />
            ))}
          </List>
        </Card>
      )}
      <Card title={known.length > 0 ? "Another account" : "Which account?"}>
        <Form onSubmit={() => typed && onNamed(typed)}>
          <AddressField
            label="Account address"
            hint="If you did not save it, ask anyone who has paid you. It is also in your email guardians' invitation."
            required
            onChange={setTyped}
          />
          <div className="actions">
            <Button type="submit">Continue</Button>
          </div>
        </Form>
      </Card>
    </>
  );
}
