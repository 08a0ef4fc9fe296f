import type { VNode } from "preact";
import { useState } from "preact/hooks";

import { brief, clock, isStale, span } from "../format";
import { live } from "../live";
import type { Order } from "../model";
import { Icon, Swatch } from "../widgets";

const states = {
  sent: "Sent",
  accepted: "Accepted",
  refused: "Refused",
  lost: "Not delivered",
  unanswered: "No answer",
};

const warns = (order: Order): boolean => order.state === "accepted" && order.info.startsWith("warning: ");
const isInDoubt = (order: Order): boolean => order.state !== "accepted" && order.state !== "refused";

function Row({ order }: { order: Order }): VNode {
  const hasNews = order.state !== "accepted" || warns(order) || order.text.startsWith("checklist");
  return (
    <div class={`order ${order.state} ${warns(order) ? "warned" : ""}`}>
      <span class="state">{states[order.state]}</span>
      <Swatch id={order.system} />
      <span class="what">
        <b>{order.to}</b> {order.text}
        {hasNews && order.info && <span class="why">{order.info}</span>}
      </span>
      <span class="quiet">
        {order.user} · {clock(order.time)}
      </span>
    </div>
  );
}

/**
 * Of the orders that were last given together, one that failed or warns is never hidden by one that did not. Nor does an
 * order to one system hide that another's last has not got through.
 * @param orders the latest first.
 */
function worthSeeing(orders: Order[], together: Order[]): Order[] {
  const recentS = 600;
  const lastOfEach = new Map([...orders].reverse().map((order) => [order.system, order]));
  const others = [...lastOfEach.values()].filter(
    // An Abort has a banner.
    (order) =>
      !together.includes(order) && isInDoubt(order) && order.text !== "abort" && live.now() - order.time < recentS,
  );
  const waiting = together.filter(({ state }) => state === "sent");
  const failed = together.filter((order) => warns(order) || (order.state !== "accepted" && order.state !== "sent"));
  const latest = [...failed, ...waiting.slice(0, 3)];
  return [...(latest.length > 0 ? latest : together.slice(0, 1)), ...others];
}

/** The bar under every view: the orders to the whole fleet, and the last orders or all of them. */
export function Orders({ mayCommand }: { mayCommand: boolean }): VNode | null {
  const [isOpen, setOpen] = useState(false);
  const orders = live.fleet.all("order").sort((a, b) => b.id - a.id);
  const hasFleet = mayCommand && live.fleet.systems("boat").length > 1;
  if (orders.length === 0 && !hasFleet) return null;
  const together = orders.filter((order) => order.time === orders[0]?.time);
  const shown = isOpen ? orders.slice(0, 150) : worthSeeing(orders, together);
  return (
    <footer aria-label="Orders">
      {hasFleet && (
        <div class="row">
          <button onClick={() => void live.order("all", "hold")}>
            <Icon name="hold" /> Hold all
          </button>
          <button onClick={() => void live.order("all", "return")}>
            <Icon name="home" /> Return all
          </button>
        </div>
      )}
      <div class="orders" role="log">
        {shown.map((order) => (
          <Row key={order.id} order={order} />
        ))}
      </div>
      {together.length > 1 && (
        <b class="tally">
          {together.filter(({ state }) => state === "accepted").length} of {together.length} accepted
        </b>
      )}
      <button class="small" disabled={orders.length === 0} aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        {isOpen ? "Hide orders" : "All orders"}
      </button>
    </footer>
  );
}

/** The rules that wait for an operator's word. */
export function Approvals({ mayCommand }: { mayCommand: boolean }): VNode {
  const requests = live.fleet.systems().flatMap((system) => {
    const summary = live.fleet.get("HealthSummary", system.id)?.message.fields;
    const silence = isStale(system, system.heard, live.now()) && span(live.now() - (system.heard ?? 0));
    return (summary?.requests ?? []).map(({ fields }) => ({ name: system.name, silence, ...fields }));
  });
  return (
    <div class="banners">
      {requests.map(({ name, silence, id, rule, reactions, causes }) => (
        <div key={`${name} ${id}`} class="banner fault" role="alert">
          <span>
            <b>{name}</b> asks to <b>{reactions.trim().replace(/\n/g, ", ")}</b>, by the rule “{rule}”.{" "}
            {causes.map(({ fields }) => `${fields.path} is ${brief(fields.value)}`).join("; ")}
            {silence && <span class="trouble error">It has been silent for {silence}</span>}
          </span>
          {mayCommand && (
            <>
              <button class="small primary" onClick={() => void live.order(name, "approve", { request: id })}>
                Approve
              </button>
              <button class="small" onClick={() => void live.order(name, "decline", { request: id })}>
                Decline
              </button>
            </>
          )}
        </div>
      ))}
    </div>
  );
}
