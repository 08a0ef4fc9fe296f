import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";

import { formatDuration } from "./data/format";
import { live } from "./data/live";
import type { Session } from "./data/model";
import type { Recording } from "./data/recording";
import type { Scene } from "./data/scene";
import { useTabState } from "./data/storage";
import { FleetView } from "./fleet/view";
import { HealthView } from "./health/view";
import { LinksView } from "./links/view";
import { MapView } from "./map/view";
import { RunList } from "./replay/run_list";
import { Timeline } from "./replay/timeline";
import { ResultsView } from "./results/view";
import { UndeliveredAborts } from "./shell/aborts";
import { Approvals } from "./shell/approvals";
import { fleetLight, Header } from "./shell/header";
import { Orders } from "./shell/orders";
import { ErrorBoundary } from "./widgets/error_boundary";
import { IconButton } from "./widgets/icons";
import { Tabs } from "./widgets/inputs";
import { Stale } from "./widgets/stale";

const views = ["Map", "Health", "Links", "Fleet", "Replay", "Results"] as const;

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
  const store = replayed?.store ?? live.fleet;
  const scene: Scene = {
    store,
    now: replayed?.time ?? live.now(),
    isLive: !replayed,
    recording: replayed,
    mayCommand: isOperator && !replayed,
    selected: store.get("system", selectedId),
    select,
  };
  const status = fleetLight();
  const openCause = (): void => {
    const { light, cause } = status;
    if (cause) select(cause.id);
    setLookedInto({ count: lookedInto.count + 1, onlyFaulty: light === "error" || light === "fault" });
    setView("Health");
  };
  const choose = (name: typeof view): void => {
    setLookedInto({ ...lookedInto, onlyFaulty: false });
    setView(name);
  };
  return (
    <>
      <Header session={session} selectedId={selectedId} status={status} openCause={openCause}>
        <Tabs names={views} chosen={view} choose={choose} />
      </Header>
      <ErrorBoundary>
        <UndeliveredAborts mayCommand={isOperator} />
      </ErrorBoundary>
      {live.isCutOff() && (
        <div class="banner error" role="alert">
          No word from the station for {formatDuration(live.silenceS())}. What you see is old, and orders may not get
          through.
        </div>
      )}
      {performance.now() < live.notice.until && (
        <div class="banner error" role="alert">
          <span>{live.notice.text}</span>
          <IconButton icon="close" label="Dismiss" onClick={() => (live.notice.until = 0)} />
        </div>
      )}
      <ErrorBoundary>
        <Approvals mayCommand={isOperator} />
      </ErrorBoundary>
      <main>
        <Stale when={!replayed && live.isCutOff()}>
          <ErrorBoundary key={view}>
            {view === "Map" && <MapView scene={scene} />}
            {view === "Health" && (
              <HealthView key={lookedInto.count} scene={scene} startsFaulty={lookedInto.onlyFaulty} />
            )}
            {view === "Links" && <LinksView scene={scene} station={session.station} />}
            {view === "Fleet" && <FleetView scene={scene} station={session.station} />}
            {view === "Replay" && !replayed && <RunList station={session.station} open={setRecording} />}
            {view === "Results" && <ResultsView />}
            {replayed && (
              <MapView scene={scene}>
                <Timeline recording={replayed} close={() => setRecording(undefined)} />
              </MapView>
            )}
          </ErrorBoundary>
        </Stale>
      </main>
      <Orders mayCommand={isOperator} />
    </>
  );
}
