import { useState } from "react";
import { type AccountExtension, canRemoveExtension, useRemoveExtension } from "../../../react/index.js";
import { Badge, Choice } from "../../ui/index.js";
import { ConfirmButton } from "../automation/ConfirmButton.js";
import { findOwn } from "./wording.js";

export function RemoveButton({ extension }: { extension: AccountExtension }) {
  const remove = useRemoveExtension();
  const [force, setForce] = useState(false);
  if (extension.holdsKey) return <Badge tone="info">Holds your key, so it stays</Badge>;
  if (!canRemoveExtension(extension)) return <Badge>Cannot be removed here</Badge>;
  const own = findOwn(extension.listing);
  return (
    <ConfirmButton
      label="Remove"
      title="Remove this extension?"
      confirmLabel="Remove extension"
      mutation={remove}
      variables={{ extension, force }}
    >
      <p>{own?.loss ?? "Whatever it does for you will stop."} Installing it again does not bring that back.</p>
      {!own && (remove.isError || force) && (
        <Choice
          label="Remove it even if it objects"
          hint="It may then keep your old settings."
          checked={force}
          onChange={({ target }) => setForce(target.checked)}
        />
      )}
    </ConfirmButton>
  );
}
