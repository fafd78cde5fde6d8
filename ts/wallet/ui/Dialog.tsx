import { type ReactNode, useId, useLayoutEffect, useRef } from "react";
import { Button } from "./Button.js";

type DialogProps = { title: string; open: boolean; onClose: () => void; children?: ReactNode };

/** Its children exist only while it is open, so their state, secrets included, ends with it. */
export function Dialog({ open, ...props }: DialogProps) {
  return open ? <OpenDialog {...props} /> : null;
}

function OpenDialog({ title, onClose, children }: Omit<DialogProps, "open">) {
  const id = useId();
  const ref = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const dialog = ref.current;
    dialog?.showModal();
    // Closing it before it leaves the page gives the focus back to the button that opened it.
    return () => dialog?.close();
  }, []);
  return (
    <dialog
      ref={ref}
      className="dialog"
      aria-labelledby={id}
      onClose={({ currentTarget }) => currentTarget.open || onClose()}
    >
      <header className="dialog-header">
        <h2 id={id}>{title}</h2>
        <Button variant="quiet" icon="close" aria-label="Close" onClick={onClose} />
      </header>
      <div className="stack">{children}</div>
    </dialog>
  );
}
