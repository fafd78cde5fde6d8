import { type ComponentProps, type FormEvent, type ReactNode, useId } from "react";

export type Labels = { label: string; hint?: ReactNode; error?: ReactNode };
type ControlProps = { id: string; "aria-describedby": string; "aria-invalid": boolean };

function Labelled({ label, hint, error, children }: Labels & { children: (control: ControlProps) => ReactNode }) {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children({ id, "aria-describedby": `${id}-note`, "aria-invalid": Boolean(error) })}
      <div id={`${id}-note`} className={error ? "field-note field-error" : "field-note"} aria-live="polite">
        {error || hint}
      </div>
    </div>
  );
}

export function Field({
  label,
  hint,
  error,
  suffix,
  ...input
}: Labels & ComponentProps<"input"> & { suffix?: ReactNode }) {
  return (
    <Labelled label={label} hint={hint} error={error}>
      {(control) => (
        <div className="control">
          <input {...input} {...control} />
          {suffix && <span className="control-suffix">{suffix}</span>}
        </div>
      )}
    </Labelled>
  );
}

export function TextArea({ label, hint, error, ...textarea }: Labels & ComponentProps<"textarea">) {
  return (
    <Labelled label={label} hint={hint} error={error}>
      {(control) => (
        <div className="control">
          <textarea rows={4} {...textarea} {...control} />
        </div>
      )}
    </Labelled>
  );
}

/** Takes `<option>` children. */
export function Select({ label, hint, error, ...select }: Labels & ComponentProps<"select">) {
  return (
    <Labelled label={label} hint={hint} error={error}>
      {(control) => (
        <div className="control control-select">
          <select {...select} {...control} />
        </div>
      )}
    </Labelled>
  );
}

/** A checkbox, or with `type="radio"` one of several choices. */
export function Choice({ label, hint, ...input }: { label: ReactNode; hint?: ReactNode } & ComponentProps<"input">) {
  return (
    <label className="choice">
      <input type="checkbox" {...input} />
      <span>
        {label} {hint && <span className="choice-hint">{hint}</span>}
      </span>
    </label>
  );
}

export function Form({ onSubmit, children }: { onSubmit: () => void; children: ReactNode }) {
  function submit(event: FormEvent) {
    event.preventDefault();
    onSubmit();
  }
  return (
    <form className="stack" onSubmit={submit}>
      {children}
    </form>
  );
}
