import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";

import { request } from "./api";
import { clock, span } from "./format";
import { live } from "./live";
import { MapView } from "./map/view";
import type { Session } from "./model";
import type { Recording } from "./recording";
import { type Light, lightOf, type Scene } from "./scene";
import { HealthView } from "./views/health";
import { LinksView } from "./views/links";
import { Approvals, Orders } from "./views/orders";
import { RunList, Timeline } from "./views/replay";
import { Icon, IconButton, Lamp, Shielded, Tabs } from "./widgets";

const views = ["Map", "Health", "Links", "Replay"] as const;

function fleetLight(): { light: Light; text: string } {
  if (live.time === 0 || live.silenceS() > 3) return { light: "unknown", text: "No contact" };
  const lights = live.fleet.systems().map((system) => ({ system, ...lightOf(system, live.now()) }));
  const troubled = lights.filter(({ light }) => light === "error" || light === "fault");
  if (troubled.length > 0) {
    const light = troubled.some((each) => each.light === "error") ? "error" : "fault";
    return { light, text: troubled.length === 1 ? "1 needs a look" : `${troubled.length} need a look` };
  }
  const unknown = lights.filter(({ system, light }) => light === "unknown" && system.kind === "boat").length;
  return unknown > 0 ? { light: "unknown", text: `${unknown} not known` } : { light: "normal", text: "All well" };
}

export function App({ session }: { session: Session }): VNode {
  const [view, setView] = useState<(typeof views)[number]>("Map");
  const [selectedId, select] = useState<number>();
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
    mayCommand: isOperator && !replayed,
    selected: board.get("system", selectedId),
    select,
  };
  const { light, text } = fleetLight();
  const abortable = live.fleet.get("system", live.helm ?? selectedId);
  const logOut = (): void => void request("/api/session", "DELETE").finally(() => location.reload());
  return (
    <>
      <header>
        <div class="brand">
          <img src="/icon.svg" alt="" />
          <b>Lutra</b>
        </div>
        <Tabs names={views} chosen={view} choose={setView} />
        <button class={`fleet-light ${light}`} onClick={() => setView("Health")}>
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
          <button class="abort one" onClick={() => live.abort(abortable.name)}>
            Abort <span>{abortable.name}</span>
          </button>
        )}
        {isOperator && (
          <button class="abort" onClick={() => live.abort("all")}>
            <Icon name="stop" />
            Abort all
          </button>
        )}
      </header>
      {live.silenceS() > 3 && (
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
        <Shielded key={view}>
          {view === "Map" && <MapView scene={scene} />}
          {view === "Health" && <HealthView scene={scene} />}
          {view === "Links" && <LinksView scene={scene} station={session.station} />}
          {view === "Replay" && !replayed && <RunList station={session.station} open={setRecording} />}
          {replayed && (
            <MapView scene={scene}>
              <Timeline recording={replayed} close={() => setRecording(undefined)} />
            </MapView>
          )}
        </Shielded>
      </main>
      <Orders />
    </>
  );
}
