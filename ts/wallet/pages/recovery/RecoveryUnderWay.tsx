import { LinkButton, Page } from "../../ui/index.js";

/** Stands in for the pages of an account that the user's new key does not own yet. */
export function RecoveryUnderWay() {
  return (
    <Page title="Your recovery is not finished" intro="Your new key can use this account once it is.">
      <div className="actions">
        <LinkButton href="#/recover" variant="primary">
          See the recovery
        </LinkButton>
      </div>
    </Page>
  );
}
