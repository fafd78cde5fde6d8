import { useDcaPlans } from "../../../react/index.js";
import { Card, Empty, LinkButton, List, Page, QueryView, useRoute, useSite } from "../../ui/index.js";
import "../automation/automation.css";
import { NewPlan } from "./NewPlan.js";
import { PlanRow } from "./PlanRow.js";

export default function PlansPage() {
  const [market] = useSite().markets;
  const { params } = useRoute();
  return market && params.has("new") ? <NewPlan firstMarket={market} /> : <PlanList canCreate={market !== undefined} />;
}

function PlanList({ canCreate }: { canCreate: boolean }) {
  const create = (
    <LinkButton href="#/plans?new" variant="primary" icon="plus">
      New plan
    </LinkButton>
  );
  return (
    <Page
      title="Recurring buys"
      intro="Buy a little at regular times, without coming back for each purchase."
      actions={canCreate && create}
    >
      <Card title="Your plans">
        <QueryView
          query={useDcaPlans()}
          empty={
            <Empty icon="repeat" title="No plans yet">
              {canCreate ? "You can pause or cancel a plan at any time." : "This wallet has no market to buy in."}
            </Empty>
          }
        >
          {(plans) => (
            <List>
              {plans.map((plan) => (
                <PlanRow key={plan.id} plan={plan} />
              ))}
            </List>
          )}
        </QueryView>
      </Card>
    </Page>
  );
}
