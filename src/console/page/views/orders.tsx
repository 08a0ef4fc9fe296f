import type { VNode } from "preact";
import { useState } from "preact/hooks";

import { brief, clock } from "../format";
import { live } from "../live";
import type { Order } from "../model";
import { Swatch } from "../widgets";

const states = {
  sent: "Sent",
  accepted: "Accepted",
  refused: "Refused",
  lost: "Not delivered",
  unanswered: "No answer",
};

function Row({ order }: { order: Order }): VNode {
  return (
    <div class={`order ${order.state}`}>
      <span class="state">{states[order.state]}</span>
      <Swatch id={order.system} />
      <span class="what">
        <b>{order.to}</b> {order.text}
        {order.state !== "accepted" && order.info && <span class="why">{order.info}</span>}
      </span>
      <span class="quiet">
        {order.user} · {clock(order.time)}
      </span>
    </div>
  );
}

/** The last order, or all of them. Of those given together, one that failed is never hidden by one that did not. */
export function Orders(): VNode | null {
  const [isOpen, setOpen] = useState(false);
  const orders = live.fleet.all("order").sort((a, b) => b.id - a.id);
  const last = orders[0];
  if (!last) return null;
  const together = orders.filter((order) => order.time === last.time);
  const unsettled = together.filter((order) => order.state !== "accepted");
  const shown = isOpen ? orders.slice(0, 150) : unsettled.length > 0 ? unsettled.slice(0, 3) : [last];
  return (
    <footer aria-label="Orders">
      <div class="orders" role="log">
        {shown.map((order) => (
          <Row key={order.id} order={order} />
        ))}
      </div>
      {together.length > 1 && (
        <b class="tally">
          {together.length - unsettled.length} of {together.length} accepted
        </b>
      )}
      <button class="small" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        {isOpen ? "Hide orders" : "All orders"}
      </button>
    </footer>
  );
}

/** The rules that wait for an operator's word. */
export function Approvals({ mayCommand }: { mayCommand: boolean }): VNode {
  const requests = live.fleet.systems().flatMap((system) => {
    const summary = live.fleet.get("HealthSummary", system.id)?.message.fields;
    return (summary?.requests ?? []).map(({ fields }) => ({ name: system.name, ...fields }));
  });
  return (
    <div class="approvals">
      {requests.map(({ name, id, rule, reactions, causes }) => (
        <div key={`${name} ${id}`} class="banner fault" role="alert">
          <span>
            <b>{name}</b> asks to <b>{reactions.trim().replace(/\n/g, ", ")}</b>, by the rule “{rule}”.{" "}
            {causes.map(({ fields }) => `${fields.path} is ${brief(fields.value)}`).join("; ")}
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
