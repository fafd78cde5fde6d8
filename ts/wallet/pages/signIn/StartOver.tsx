import { useLogout } from "../../../react/index.js";
import { Button, ErrorNotice } from "../../ui/index.js";

export function StartOver() {
  const { logout, isLoggingOut, error } = useLogout();
  return (
    <>
      <Button variant="quiet" busy={isLoggingOut} onClick={() => logout()}>
        Start over
      </Button>
      <ErrorNotice error={error} />
    </>
  );
}
