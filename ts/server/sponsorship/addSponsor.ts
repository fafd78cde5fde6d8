import type { Backend } from "../backend.js";
import type { Policies } from "../policies/Policies.js";
import { addSponsorshipMethods } from "./methods.js";
import { Settlement } from "./Settlement.js";
import { Sponsor } from "./Sponsor.js";

export const settlementJob = "settle-sponsorships";

/** The job runs without a signer too: what was approved earlier must still be settled. */
export function addSponsor(backend: Backend, policies: Policies): Sponsor {
  const settlement = new Settlement(backend, policies);
  const sponsor = new Sponsor(backend.settings.sponsorship, policies, settlement);
  addSponsorshipMethods(backend, sponsor, policies);
  backend.jobs.repeat(settlementJob, (signal) => settlement.run(signal));
  return sponsor;
}
