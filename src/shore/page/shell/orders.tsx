import type { VNode } from "preact";
import { useState } from "preact/hooks";

import { formatTime } from "../data/format";
import { live } from "../data/live";
import type { Order } from "../data/model";
import { Icon } from "../widgets/icons";
import { Swatch } from "../widgets/indicators";

const states = {
  sent: "Sent",
  accepted: "Accepted",
  refused: "Refused",
  lost: "Not delivered",
  unanswered: "No answer",
};

const isInDoubt = (order: Order): boolean => order.state !== "accepted" && order.state !== "refused";

function Row({ order }: { order: Order }): VNode {
  const hasNews = order.state !== "accepted" || order.warns || order.text.startsWith("checklist");
  return (
    <div class={`order ${order.state} ${order.warns ? "warned" : ""}`}>
      <span class="state">{states[order.state]}</span>
      <Swatch id={order.system} />
      <span class="what">
        <b>{order.to}</b> {order.text}
        {hasNews && order.info && <span class="why">{order.info}</span>}
      </span>
      <span class="quiet">
        {order.user} · {formatTime(order.time)}
      </span>
    </div>
  );
}

/**
 * Chooses the orders to show while the bar is collapsed. Among the orders that were last given together, it shows all
 * that failed or have a warning. It also shows another system's last order if that may not have arrived.
 * @param orders the latest first.
 */
function ordersToShow(orders: Order[], together: Order[]): Order[] {
  const recentS = 600;
  const lastOfEach = new Map([...orders].reverse().map((order) => [order.system, order]));
  const others = [...lastOfEach.values()].filter(
    // An undelivered Abort is shown in a banner instead.
    (order) =>
      !together.includes(order) && isInDoubt(order) && order.text !== "abort" && live.now() - order.time < recentS,
  );
  const waiting = together.filter(({ state }) => state === "sent");
  const failed = together.filter((order) => order.warns || (order.state !== "accepted" && order.state !== "sent"));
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
  const shown = isOpen ? orders.slice(0, 150) : ordersToShow(orders, together);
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
