import "./security.css";
import { useAccount, useLogout, useUser } from "../../../react/index.js";
import { AddressText, Badge, Button, Card, CopyButton, ErrorNotice, Page } from "../../ui/index.js";
import { Authenticator } from "./Authenticator.js";
import { ServerKey } from "./ServerKey.js";
import { SwitchAccount } from "./SwitchAccount.js";

export default function SecurityPage() {
  const isLogin = useUser()?.type === "login";
  return (
    <Page title="Security" intro="Who can use your account, and how you get back in.">
      {isLogin ? <ServerKey /> : <Passkey />}
      {isLogin && <Authenticator />}
      <AddressToKeep />
      <SwitchAccount />
      {isLogin && <OtherDevices />}
    </Page>
  );
}

function Passkey() {
  return (
    <Card title="Your key" actions={<Badge tone="success">Passkey</Badge>}>
      <p>
        <strong>Your passkey is the key to this account.</strong> It stays on your device or in your password manager,
        and the server cannot use it. Nobody can reset it, so choose guardians while you have it.
      </p>
    </Card>
  );
}

function AddressToKeep() {
  const { address } = useAccount();
  if (!address) return null;
  return (
    <Card title="Keep your address" actions={<CopyButton text={address} label="Copy address" />}>
      <p className="muted">
        If you are locked out, a recovery starts from this address. Keep it somewhere other than this device. It is not
        a secret. Recovery works only if you have <a href="#/guardians">chosen guardians</a> beforehand.
      </p>
      <p className="well">
        <AddressText address={address} full />
      </p>
    </Card>
  );
}

function OtherDevices() {
  const { logout, isLoggingOut, error } = useLogout();
  return (
    <Card title="Your devices">
      <p className="muted">Lost a device, or left yourself signed in? This ends every login, this one too.</p>
      <ErrorNotice error={error} />
      <Button variant="danger" busy={isLoggingOut} onClick={() => logout({ everywhere: true })}>
        Sign out everywhere
      </Button>
    </Card>
  );
}
