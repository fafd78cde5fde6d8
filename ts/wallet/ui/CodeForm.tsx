import { useState } from "react";
import { describeError } from "../text/describeError.js";
import { plainText } from "../text/plainText.js";
import { Button } from "./Button.js";
import { Field, Form } from "./Field.js";

type CodeFormProps = {
  label: string;
  hint?: string;
  action: string;
  /** Backup codes have letters, which a phone's number pad lacks. */
  hasLetters?: boolean;
  busy: boolean;
  error: unknown;
  onSubmit: (code: string) => void;
};

/** One field for a code from a mail, an authenticator app or the list of backup codes. */
export function CodeForm({ label, hint, action, hasLetters, busy, error, onSubmit }: CodeFormProps) {
  const [code, setCode] = useState("");
  return (
    <Form onSubmit={() => onSubmit(plainText(code))}>
      <Field
        label={label}
        hint={hint}
        error={error ? describeError(error) : undefined}
        className="code-input"
        inputMode={hasLetters ? "text" : "numeric"}
        autoComplete="one-time-code"
        spellCheck={false}
        autoFocus
        required
        value={code}
        onChange={({ target }) => setCode(target.value)}
      />
      <Button type="submit" busy={busy}>
        {action}
      </Button>
    </Form>
  );
}
