import { useAccount, useSignerStatus } from "../../react/index.js";
import { DevStrip } from "../dev/DevStrip.js";
import { LostAccessPage } from "../pages/LostAccessPage.js";
import { SignInPage } from "../pages/signIn/SignInPage.js";
import { routes } from "../routes.js";
import { LinkButton, Loading, Page, useRoute, useSite } from "../ui/index.js";
import { AccountFrame } from "./AccountFrame.js";
import { PageBoundary } from "./PageBoundary.js";
import { PlainFrame } from "./PlainFrame.js";

export function App() {
  const { dev } = useSite();
  return (
    <>
      {dev && <DevStrip mailboxUrl={dev.mailboxUrl} />}
      <Screen />
    </>
  );
}

function Screen() {
  const { path, params } = useRoute();
  const { isInitializing, isConnected } = useSignerStatus();
  const { address, isOwner } = useAccount();
  const route = routes.find((candidate) => candidate.path === path);
  const Content = route?.page ?? NotFoundPage;
  // What was typed for one account must not be sent from another. A public page may be the one that switches.
  const page = (
    <PageBoundary key={route?.isPublic ? path : `${path} ${address}`}>
      <Content />
    </PageBoundary>
  );

  if (isInitializing) {
    return (
      <PlainFrame>
        <Loading label="Opening your wallet…" />
      </PlainFrame>
    );
  }
  if (isConnected)
    return <AccountFrame>{isOwner === false && !route?.isPublic ? <LostAccessPage /> : page}</AccountFrame>;
  const signInLink = `#/sign-in?${new URLSearchParams({ next: `${path}?${params}` })}`;
  if (route?.isPublic)
    return <PlainFrame actions={<LinkButton href={signInLink}>Sign in</LinkButton>}>{page}</PlainFrame>;
  return <SignInPage />;
}

function NotFoundPage() {
  return (
    <Page title="There is no such page" intro="The link may be old or cut short.">
      <div className="actions">
        <LinkButton href="#/">Go to the home page</LinkButton>
      </div>
    </Page>
  );
}
