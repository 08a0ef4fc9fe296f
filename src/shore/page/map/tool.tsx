import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";

import { wereAccepted } from "../live";
import type { Order, System } from "../model";
import type { Scene } from "../scene";
import { IconButton } from "../widgets";
import type { Sketch, Surface } from "./surface";

export interface ToolProps {
  surface: Surface;
  scene: Scene;
  boat?: System;
  close: () => void;
}

export function useSketch(surface: Surface, sketch: Sketch): void {
  useLayoutEffect(() => surface.setSketch(sketch));
  useLayoutEffect(() => () => surface.setSketch(undefined), [surface]);
}

/** Sends an order, and closes the tool if it is accepted. Else the tool stays, with the cause. */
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

export function Frame(props: {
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
