import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";

import { abort } from "./aborts";
import { request } from "./api";
import { clock, span } from "./format";
import { useTabState } from "./kept";
import { live } from "./live";
import { MapView } from "./map/view";
import type { Session, System } from "./model";
import type { Recording } from "./recording";
import { type Light, lightOf, type Scene } from "./scene";
import { Stale } from "./stale";
import { UndeliveredAborts } from "./views/aborts";
import { HealthView } from "./views/health";
import { LinksView } from "./views/links";
import { Approvals, Orders } from "./views/orders";
import { RunList, Timeline } from "./views/replay";
import { Icon, IconButton, Lamp, Shielded, Tabs } from "./widgets";

const views = ["Map", "Health", "Links", "Replay"] as const;

/** @returns as `cause` the first of the systems that are worst off. */
function fleetLight(): { light: Light; text: string; cause?: System } {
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

export function App({ session }: { session: Session }): VNode {
  const [view, setView] = useState<(typeof views)[number]>("Map");
  const [selectedId, select] = useTabState<number>("selected");
  // Each press of the light opens Health anew, so that no earlier filter hides the cause.
  const [lookedInto, setLookedInto] = useState({ count: 0, onlyFaulty: false });
  const [recording, setRecording] = useState<Recording>();
  const [, setTick] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setTick((tick) => tick + 1), 200);
    return () => clearInterval(timer);
  }, []);

  const isOperator = session.role === "operator";
  const replayed = view === "Replay" ? recording : undefined;
  const board = replayed?.board ?? live.fleet;
  const scene: Scene = {
    board,
    now: replayed?.time ?? live.now(),
    isLive: !replayed,
    recording: replayed,
    mayCommand: isOperator && !replayed,
    selected: board.get("system", selectedId),
    select,
  };
  const { light, text, cause } = fleetLight();
  const openCause = (): void => {
    if (cause) select(cause.id);
    setLookedInto({ count: lookedInto.count + 1, onlyFaulty: light === "error" || light === "fault" });
    setView("Health");
  };
  const choose = (name: typeof view): void => {
    setLookedInto({ ...lookedInto, onlyFaulty: false });
    setView(name);
  };
  const abortable = live.fleet.get("system", live.helm ?? selectedId);
  const logOut = (): void => void request("/api/session", "DELETE").finally(() => location.reload());
  return (
    <>
      <header>
        <div class="brand">
          <img src="/icon.svg" alt="" />
          <b>Lutra</b>
        </div>
        <Tabs names={views} chosen={view} choose={choose} />
        <button class={`fleet-light ${light}`} onClick={openCause}>
          <Lamp light={light} />
          {text}
        </button>
        <time>{live.time > 0 && `${clock(live.now())} UTC`}</time>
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
      <Shielded>
        <UndeliveredAborts mayCommand={isOperator} />
      </Shielded>
      {live.isCutOff() && (
        <div class="banner error" role="alert">
          No word from the station for {span(live.silenceS())}. What you see is old, and orders may not get through.
        </div>
      )}
      {performance.now() < live.notice.until && (
        <div class="banner error" role="alert">
          <span>{live.notice.text}</span>
          <IconButton icon="close" label="Dismiss" onClick={() => (live.notice.until = 0)} />
        </div>
      )}
      <Shielded>
        <Approvals mayCommand={isOperator} />
      </Shielded>
      <main>
        <Stale when={!replayed && live.isCutOff()}>
          <Shielded key={view}>
            {view === "Map" && <MapView scene={scene} />}
            {view === "Health" && (
              <HealthView key={lookedInto.count} scene={scene} startsFaulty={lookedInto.onlyFaulty} />
            )}
            {view === "Links" && <LinksView scene={scene} station={session.station} />}
            {view === "Replay" && !replayed && <RunList station={session.station} open={setRecording} />}
            {replayed && (
              <MapView scene={scene}>
                <Timeline recording={replayed} close={() => setRecording(undefined)} />
              </MapView>
            )}
          </Shielded>
        </Stale>
      </main>
      <Orders mayCommand={isOperator} />
    </>
  );
}
