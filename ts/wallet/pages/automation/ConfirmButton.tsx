import { type ReactNode, useState } from "react";
import { Button, Dialog, ErrorNotice } from "../../ui/index.js";

type Mutation<Variables> = {
  mutate: (variables: Variables, options: { onSuccess: () => void; onError: () => void }) => void;
  reset: () => void;
  isPending: boolean;
  error: unknown;
};

type ConfirmButtonProps<Variables> = {
  label: string;
  title: string;
  confirmLabel: string;
  variant?: "primary" | "danger";
  mutation: Mutation<Variables>;
  variables: Variables;
  children: ReactNode;
};

/** A button that says what it will do before it does it. */
export function ConfirmButton<Variables>(props: ConfirmButtonProps<Variables>) {
  const { label, title, confirmLabel, variant = "danger", mutation, variables, children } = props;
  const [isOpen, setIsOpen] = useState(false);

  function open() {
    mutation.reset();
    setIsOpen(true);
  }
  // Closing the dialog stops nothing, so a failure brings it back.
  const confirm = () =>
    mutation.mutate(variables, { onSuccess: () => setIsOpen(false), onError: () => setIsOpen(true) });
  return (
    <>
      <Button variant={variant} busy={mutation.isPending} onClick={open}>
        {label}
      </Button>
      <Dialog title={title} open={isOpen} onClose={() => setIsOpen(false)}>
        {children}
        <ErrorNotice error={mutation.error} />
        <div className="actions">
          <Button variant={variant} busy={mutation.isPending} onClick={confirm}>
            {confirmLabel}
          </Button>
          <Button onClick={() => setIsOpen(false)}>Go back</Button>
        </div>
      </Dialog>
    </>
  );
}
