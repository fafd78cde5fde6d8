import { useState } from "react";
import { useMFA, useMfaFactors } from "../../../react/index.js";
import { CodeForm } from "../../ui/CodeForm.js";
import { Badge, Button, Card, CopyButton, DateText, Dialog, List, QueryView, Row } from "../../ui/index.js";
import { QrCode } from "../../ui/QrCode.js";
import { BackupCodes } from "./BackupCodes.js";
import { Confirm } from "./Confirm.js";

type OnDone = { onDone: () => void };

export function Authenticator() {
  const factors = useMfaFactors();
  const [dialog, setDialog] = useState<"setUp" | "codes" | { remove: string }>();
  const close = () => setDialog(undefined);
  const isOn = factors.data && factors.data.multiFactors.length > 0;
  return (
    <Card
      title="Two-step sign-in"
      actions={factors.data && <Badge tone={isOn ? "success" : "neutral"}>{isOn ? "On" : "Off"}</Badge>}
    >
      <p className="muted">With an authenticator app, someone who gets into your email still cannot sign in as you.</p>
      <QueryView query={factors}>
        {({ multiFactors, backupCodesLeft }) =>
          isOn ? (
            <List>
              {multiFactors.map(({ multiFactorId, createdAt }) => (
                <Row
                  key={multiFactorId}
                  icon="phone"
                  title="Authenticator app"
                  detail={
                    <>
                      Added <DateText time={Date.parse(createdAt) / 1000} />
                    </>
                  }
                  actions={
                    <Button variant="danger" onClick={() => setDialog({ remove: multiFactorId })}>
                      Remove
                    </Button>
                  }
                />
              ))}
              <Row
                icon="receipt"
                title="Backup codes"
                detail={`${backupCodesLeft} left`}
                actions={<Button onClick={() => setDialog("codes")}>Get new codes</Button>}
              />
            </List>
          ) : (
            <Button icon="phone" onClick={() => setDialog("setUp")}>
              Set up an authenticator
            </Button>
          )
        }
      </QueryView>
      <Dialog title="Set up an authenticator" open={dialog === "setUp"} onClose={close}>
        <SetUp onDone={close} />
      </Dialog>
      <Dialog title="New backup codes" open={dialog === "codes"} onClose={close}>
        <NewCodes onDone={close} />
      </Dialog>
      <Dialog title="Remove the authenticator" open={typeof dialog === "object"} onClose={close}>
        {typeof dialog === "object" && <Remove id={dialog.remove} onDone={close} />}
      </Dialog>
    </Card>
  );
}

function SetUp({ onDone }: OnDone) {
  const { addMFA, verifyMFA } = useMFA();
  if (verifyMFA.data?.backupCodes) return <BackupCodes codes={verifyMFA.data.backupCodes} onDone={onDone} />;
  if (!addMFA.data) {
    return (
      <>
        <p>You need an authenticator app on your phone, or a password manager that makes six-digit codes.</p>
        <Confirm action="Show the QR code" run={(proof) => addMFA.mutateAsync({ multiFactorType: "totp", ...proof })} />
      </>
    );
  }
  const { multiFactorId, multiFactorTotpUrl } = addMFA.data;
  const secret = new URL(multiFactorTotpUrl).searchParams.get("secret") ?? "";
  const verify = (multiFactorCode: string) =>
    verifyMFA.mutate({ multiFactorId, multiFactorCode }, { onSuccess: ({ backupCodes }) => backupCodes ?? onDone() });
  return (
    <>
      <p>Scan this with the app, or give it the set-up key below.</p>
      <QrCode text={multiFactorTotpUrl} label="QR code for your authenticator app" />
      <div className="setup-key well">
        <code className="mono">{secret.replace(/.{4}(?=.)/g, "$& ")}</code>
        <CopyButton variant="quiet" text={secret} />
      </div>
      <CodeForm
        label="Code from the app"
        action="Turn on"
        busy={verifyMFA.isPending}
        error={verifyMFA.error}
        onSubmit={verify}
      />
    </>
  );
}

function NewCodes({ onDone }: OnDone) {
  const { data, mutateAsync } = useMFA().createBackupCodes;
  if (data) return <BackupCodes codes={data.backupCodes} onDone={onDone} />;
  return (
    <>
      <p>The backup codes that you have now will stop working.</p>
      <Confirm action="Replace the codes" run={mutateAsync} />
    </>
  );
}

function Remove({ id, onDone }: { id: string } & OnDone) {
  const { mutateAsync } = useMFA().removeMFA;
  return (
    <>
      <p>Without an authenticator, anyone who can read your email can sign in as you.</p>
      <Confirm
        variant="danger"
        action="Remove it"
        run={(proof) => mutateAsync({ multiFactorIds: [id], ...proof }).then(onDone)}
      />
    </>
  );
}
