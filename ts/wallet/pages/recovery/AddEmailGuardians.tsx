import { useState } from "react";
import { type GuardianGroup, suggestThreshold, useAddEmailGuardians, useUser } from "../../../react/index.js";
import { Button, Choice, ErrorNotice, Field, Form, hasCode, Notice, TextArea, useSite } from "../../ui/index.js";
import { VoidsRecovery } from "./changes.js";
import { parseMailboxes } from "./parseMailboxes.js";
import { ThresholdSelect } from "./parts.js";

export function AddEmailGuardians({ group, onDone }: { group: GuardianGroup | undefined; onDone: () => void }) {
  const { emailCurator: curator, dev } = useSite();
  const user = useUser();
  const add = useAddEmailGuardians();
  // The group grows while the form is still open, and its count must not.
  const [before] = useState(group);
  const [text, setText] = useState("");
  const [ownerName, setOwnerName] = useState("");
  const [chosen, setChosen] = useState<number>();
  const [isAcknowledged, setIsAcknowledged] = useState(false);
  const [refused, setRefused] = useState<string>();

  const emails = parseMailboxes(text);
  const total = (before?.totalWeight ?? 0) + emails.length;
  const threshold = Math.min(chosen ?? suggestThreshold(total, before?.threshold), total);
  const hasOwnAddress = emails.some((email) => email.toLowerCase() === user?.email?.toLowerCase());
  const unreachable =
    dev && emails.find((email) => email.includes("@") && !email.toLowerCase().endsWith(`@${dev.guardianDomain}`));

  if (hasCode(add.error, "INVITATIONS_NOT_SENT")) {
    return (
      <>
        <ErrorNotice error={add.error} />
        <Button onClick={onDone}>See the guardians</Button>
      </>
    );
  }

  const request = { emails, threshold, curator, ownerName, acknowledgePublicAddresses: isAcknowledged };
  const submit = () => (unreachable ? setRefused(text) : add.mutate(request, { onSuccess: onDone }));
  return (
    <Form onSubmit={submit}>
      <TextArea
        label="Email addresses"
        hint={
          dev
            ? `One on each line. Here only addresses at ${dev.guardianDomain} can answer, such as ann@${dev.guardianDomain}.`
            : "One on each line. Choose people at different email providers, since a provider can answer for its users."
        }
        required
        rows={3}
        autoCapitalize="off"
        spellCheck={false}
        value={text}
        onChange={({ target }) => setText(target.value)}
      />
      {hasOwnAddress && (
        <Notice tone="warning">
          You sign in with one of these. If you lose that mailbox, you lose this guardian too.
        </Notice>
      )}
      <Field
        label="Your name (optional)"
        hint="So that they know who is asking. It goes in their mail, and is not published."
        maxLength={60}
        autoComplete="name"
        value={ownerName}
        onChange={({ target }) => setOwnerName(target.value)}
      />
      {emails.length > 0 && <ThresholdSelect total={total} value={threshold} onChange={setChosen} />}
      <Notice tone="warning" title="Their email addresses become public">
        When a guardian accepts, their address and name are published for good, where anyone can link them to your
        account. Removing them later does not undo that. Ask them first.
      </Notice>
      <Choice
        label="I understand that their addresses become public"
        required
        checked={isAcknowledged}
        onChange={({ target }) => setIsAcknowledged(target.checked)}
      />
      <VoidsRecovery kind="email" />
      <ErrorNotice
        error={
          refused === text
            ? `${unreachable} could never answer on this test network. Use an address at ${dev?.guardianDomain}.`
            : add.error
        }
      />
      <Button type="submit" busy={add.isPending}>
        Add and invite
      </Button>
    </Form>
  );
}
