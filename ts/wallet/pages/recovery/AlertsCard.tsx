import { useState } from "react";
import { type RecoveryAlert, useRecoveryAlerts, useUser } from "../../../react/index.js";
import { Badge, Button, Card, Dialog, ErrorNotice, Field, Form, List, plainText, Row } from "../../ui/index.js";
import { MailboxHint } from "./MailboxHint.js";

export function AlertsCard() {
  const { alerts, listAlerts, removeAlert } = useRecoveryAlerts();
  /** Without an id, the dialog starts by asking for the address. */
  const [setUp, setSetUp] = useState<{ id?: string }>();
  const close = () => setSetUp(undefined);
  return (
    <Card
      title="Recovery alerts"
      actions={
        <Button icon="plus" onClick={() => setSetUp({})}>
          Add an alert
        </Button>
      }
    >
      <p className="muted">Get an email as soon as a guardian approves a new key, so that you can cancel in time.</p>
      {alerts.length > 0 && (
        <List>
          {alerts.map(({ id, channel, target, status }) => (
            <Row
              key={id}
              icon={channel === "email" ? "mail" : "link"}
              title={
                <>
                  {plainText(target)}{" "}
                  {status === "active" ? <Badge tone="success">On</Badge> : <Badge tone="warning">Not confirmed</Badge>}
                </>
              }
              actions={
                <>
                  {status !== "active" && <Button onClick={() => setSetUp({ id })}>Enter code</Button>}
                  <Button
                    variant="danger"
                    busy={removeAlert.isPending && removeAlert.variables.id === id}
                    onClick={() => removeAlert.mutate({ id })}
                  >
                    Remove
                  </Button>
                </>
              }
            />
          ))}
        </List>
      )}
      <ErrorNotice error={removeAlert.error ?? listAlerts.error} />
      <div className="actions">
        <Button busy={listAlerts.isPending} onClick={() => listAlerts.mutate()}>
          Look for alerts from other devices
        </Button>
        <span className="muted small" role="status">
          {listAlerts.isSuccess && (alerts.length === 0 ? "This account has none." : "The list is up to date.")}
        </span>
      </div>
      <Dialog title="Add an alert" open={setUp !== undefined} onClose={close}>
        {setUp?.id ? (
          <CodeForm id={setUp.id} onDone={close} />
        ) : (
          <AddressForm onAdded={({ id, status }) => (status === "active" ? close() : setSetUp({ id }))} />
        )}
      </Dialog>
    </Card>
  );
}

function AddressForm({ onAdded }: { onAdded: (alert: RecoveryAlert) => void }) {
  const { addEmailAlert } = useRecoveryAlerts();
  const [email, setEmail] = useState(useUser()?.email ?? "");
  return (
    <Form onSubmit={() => addEmailAlert.mutate({ email }, { onSuccess: onAdded })}>
      <Field
        label="Email address"
        hint="Use one that you read often. It is not published."
        type="email"
        autoComplete="email"
        required
        value={email}
        onChange={({ target }) => setEmail(target.value)}
      />
      <ErrorNotice error={addEmailAlert.error} />
      <Button type="submit" busy={addEmailAlert.isPending}>
        Send a code
      </Button>
    </Form>
  );
}

function CodeForm({ id, onDone }: { id: string; onDone: () => void }) {
  const { confirmAlert } = useRecoveryAlerts();
  const [code, setCode] = useState("");
  return (
    <Form onSubmit={() => confirmAlert.mutate({ id, code }, { onSuccess: onDone })}>
      <Field
        label="Code from the email"
        hint="It lasts an hour. For a new one, add the same address again."
        autoComplete="one-time-code"
        autoFocus
        required
        value={code}
        onChange={({ target }) => setCode(target.value)}
      />
      <MailboxHint />
      <ErrorNotice error={confirmAlert.error} />
      <Button type="submit" busy={confirmAlert.isPending}>
        Turn on the alert
      </Button>
    </Form>
  );
}
