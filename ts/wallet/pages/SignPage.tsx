import { useState } from "react";
import { useAccount, useSignMessage } from "../../react/index.js";
import {
  AddressText,
  Button,
  Card,
  CopyButton,
  ErrorNotice,
  Fact,
  Facts,
  Form,
  Notice,
  Page,
  plainText,
  TextArea,
} from "../ui/index.js";

export default function SignPage() {
  const { address } = useAccount();
  const { signMessage, signedMessage, isSigningMessage, error } = useSignMessage({});
  const [message, setMessage] = useState("");
  const [submitted, setSubmitted] = useState<string>();
  // The message is signed as it is, so it is not cleaned, but the user should know what the eye cannot see.
  const hasHiddenText = message.split(/[\n\t]/).some((line) => plainText(line) !== line.trim());

  function sign() {
    setSubmitted(message);
    signMessage({ message });
  }
  return (
    <Page title="Sign a message" intro="A signature proves that a message comes from your account. Signing is free.">
      <Card>
        <Form onSubmit={sign}>
          <TextArea
            label="Message"
            hint="A site may take it as your login or consent. Sign only what you understand."
            required
            value={message}
            onChange={({ target }) => setMessage(target.value)}
          />
          {hasHiddenText && (
            <Notice tone="warning">This message holds invisible characters. They will be signed too.</Notice>
          )}
          <ErrorNotice error={error} />
          <div className="actions">
            <Button type="submit" icon="pen" busy={isSigningMessage}>
              Sign message
            </Button>
          </div>
        </Form>
      </Card>
      {signedMessage && address && submitted === message && (
        <Card title="Signed" actions={<CopyButton text={signedMessage} label="Copy signature" />}>
          <TextArea
            label="Signature"
            hint="Pass it on with the exact message and your address."
            className="mono"
            readOnly
            value={signedMessage}
          />
          <Facts>
            <Fact label="Signed by">
              <AddressText address={address} full />
            </Fact>
          </Facts>
        </Card>
      )}
    </Page>
  );
}
