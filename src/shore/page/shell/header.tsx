import type { ComponentChildren, VNode } from "preact";

import { abort } from "../data/aborts";
import { request } from "../data/api";
import { formatTime } from "../data/format";
import { live } from "../data/live";
import type { Session, System } from "../data/model";
import { type Light, lightOf } from "../data/scene";
import { Icon, IconButton } from "../widgets/icons";
import { Lamp } from "../widgets/indicators";

interface FleetStatus {
  light: Light;
  text: string;
  cause?: System;
}

/** The status light for the whole fleet. `cause` is the first system that has the worst status. */
export function fleetLight(): FleetStatus {
  if (live.time === 0 || live.isCutOff()) return { light: "unknown", text: "No contact" };
  const lights = live.fleet.systems().map((system) => ({ system, ...lightOf(system, live.now()) }));
  const troubled = lights.filter(({ light }) => light === "error" || light === "fault");
  const worst = troubled.find(({ light }) => light === "error") ?? troubled[0];
  if (worst) {
    const text = troubled.length === 1 ? "1 needs a look" : `${troubled.length} need a look`;
    return { light: worst.light, text, cause: worst.system };
  }
  const unknown = lights.filter(({ system, light }) => light === "unknown" && system.kind === "boat");
  if (unknown.length === 0) return { light: "normal", text: "All well" };
  return { light: "unknown", text: `${unknown.length} not known`, cause: unknown[0]?.system };
}

/** The bar at the top: the tabs given as children, the status light, the user and the Abort buttons. */
export function Header(props: {
  session: Session;
  selectedId?: number;
  status: FleetStatus;
  openCause: () => void;
  children: ComponentChildren;
}): VNode {
  const { session, selectedId, openCause } = props;
  const { light, text } = props.status;
  const isOperator = session.role === "operator";
  const abortable = live.fleet.get("system", live.helm ?? selectedId);
  const logOut = (): void => void request("/api/session", "DELETE").finally(() => location.reload());
  return (
    <header>
      <div class="brand">
        <img src="/icon.svg" alt="" />
        <b>Lutra</b>
      </div>
      {props.children}
      <button class={`fleet-light ${light}`} onClick={openCause}>
        <Lamp light={light} />
        {text}
      </button>
      <time>{live.time > 0 && `${formatTime(live.now())} UTC`}</time>
      <span class="who">
        {session.name}
        {!isOperator && <em>view only</em>}
      </span>
      <IconButton icon="exit" label="Log out" onClick={logOut} />
      {isOperator && abortable?.kind === "boat" && (
        <button class="abort one" onClick={() => abort(abortable.name)}>
          Abort <span>{abortable.name}</span>
        </button>
      )}
      {isOperator && (
        <button class="abort" onClick={() => abort("all")}>
          <Icon name="stop" />
          Abort all
        </button>
      )}
    </header>
  );
}
