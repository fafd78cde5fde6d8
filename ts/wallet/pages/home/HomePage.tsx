import "./home.css";
import { Page } from "../../ui/index.js";
import { RecoveryBanner } from "../recovery/RecoveryBanner.js";
import { PendingPayments } from "../send/PendingPayments.js";
import { Activity } from "./Activity.js";
import { Balances } from "./Balances.js";

export default function HomePage() {
  return (
    <Page title="Home">
      <RecoveryBanner />
      <Balances />
      <PendingPayments />
      <Activity />
    </Page>
  );
}
