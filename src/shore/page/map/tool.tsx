import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";

import { wereAccepted } from "../data/live";
import type { Order, System } from "../data/model";
import type { Scene } from "../data/scene";
import { IconButton } from "../widgets/icons";
import type { FleetMap, Sketch } from "./fleet_map";

export interface ToolProps {
  fleetMap: FleetMap;
  scene: Scene;
  boat?: System;
  close: () => void;
}

export function useSketch(fleetMap: FleetMap, sketch: Sketch): void {
  useLayoutEffect(() => fleetMap.setSketch(sketch));
  useLayoutEffect(() => () => fleetMap.setSketch(undefined), [fleetMap]);
}

/** Sends an order, and closes the tool if it is accepted. Otherwise the tool stays open and shows why. */
export function useSending(close: () => void): {
  isSending: boolean;
  failures: VNode;
  send: (sending: Promise<Order[]>) => void;
} {
  const [outcome, setOutcome] = useState<Order[] | "sending">([]);
  const send = (sending: Promise<Order[]>): void => {
    setOutcome("sending");
    void sending.then((orders) => (wereAccepted(orders) ? close() : setOutcome(orders)));
  };
  const failed = outcome === "sending" ? [] : outcome.filter((order) => order.state !== "accepted");
  const failures = (
    <>
      {failed.map((order) => (
        <p key={order.id} class="problem" role="alert">
          <b>{order.to}</b>: {order.info}
        </p>
      ))}
    </>
  );
  return { isSending: outcome === "sending", failures, send };
}

export function ToolPanel(props: {
  title: string;
  close: () => void;
  actions: ComponentChildren;
  children: ComponentChildren;
}): VNode {
  return (
    <aside class="panel" aria-label={props.title}>
      <div class="row head">
        <h1 class="grow">{props.title}</h1>
        <IconButton icon="close" label="Cancel" onClick={props.close} />
      </div>
      <div class="body">{props.children}</div>
      <div class="foot">{props.actions}</div>
    </aside>
  );
}
