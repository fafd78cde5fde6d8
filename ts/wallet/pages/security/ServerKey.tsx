import { useState } from "react";
import { useExportKey, useReplaceWithPasskey } from "../../../react/index.js";
import { Badge, Button, Card, CopyButton, Dialog, ErrorNotice, Notice } from "../../ui/index.js";
import { Confirm } from "./Confirm.js";

export function ServerKey() {
  const [dialog, setDialog] = useState<"replace" | "export">();
  const close = () => setDialog(undefined);
  return (
    <Card title="Your key" actions={<Badge tone="warning">Held by the server</Badge>}>
      <p>
        <strong>This service holds the key to your account.</strong> It signs for you while you are signed in. Whoever
        runs the service, or breaks into it, could spend your money. With a passkey, only you hold the key.
      </p>
      <div className="actions">
        <Button variant="primary" icon="key" onClick={() => setDialog("replace")}>
          Replace with a passkey
        </Button>
        <Button onClick={() => setDialog("export")}>Export key</Button>
      </div>
      <Dialog title="Replace with a passkey" open={dialog === "replace"} onClose={close}>
        <Replace />
      </Dialog>
      <Dialog title="Export key" open={dialog === "export"} onClose={close}>
        <Export onDone={close} />
      </Dialog>
    </Card>
  );
}

function Replace() {
  const { mutate, isPending, error } = useReplaceWithPasskey();
  return (
    <>
      <p>A passkey is a key on your device that you unlock with your fingerprint, face or PIN.</p>
      <ul className="points">
        <li>Your address and your money stay as they are.</li>
        <li>Your email, and any key that you exported, will no longer open this account.</li>
        <li>If you lose the passkey, only your guardians can let you back in.</li>
      </ul>
      <ErrorNotice error={error} />
      <Button variant="primary" busy={isPending} onClick={() => mutate()}>
        Create the passkey
      </Button>
    </>
  );
}

function Export({ onDone }: { onDone: () => void }) {
  const { mutateAsync, data: privateKey } = useExportKey();
  return (
    <>
      <Notice tone="warning" title="Anyone who sees this key can take your money">
        Nobody honest will ask you for it. The server keeps its own copy.
      </Notice>
      {privateKey ? (
        <>
          <p className="well mono">{privateKey}</p>
          <p className="small muted">
            Keep your account’s address with it. The key owns your account, but an ordinary wallet app will show the
            key’s own, empty address.
          </p>
          <div className="actions">
            <CopyButton text={privateKey} label="Copy key" />
            <Button variant="primary" autoFocus onClick={onDone}>
              Hide the key
            </Button>
          </div>
        </>
      ) : (
        <Confirm action="Show the key" run={mutateAsync} />
      )}
    </>
  );
}
