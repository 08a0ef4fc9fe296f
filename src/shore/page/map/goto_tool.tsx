import type { VNode } from "preact";
import { useState } from "preact/hooks";

import { request, systemPath, useLoad } from "../data/api";
import { coordinates, fixed, formatDuration, formatLength } from "../data/format";
import { live } from "../data/live";
import type { Place, Plan } from "../data/model";
import { Field, parseNumber } from "../widgets/inputs";
import { BoatChoice } from "./boat_choice";
import { ToolPanel, type ToolProps, useSending, useSketch } from "./tool";

interface Route {
  length_m: number;
  duration_s: number;
  energy_wh: number;
  route: Plan;
}

export function GotoTool(props: ToolProps): VNode {
  const { fleetMap, boat, close } = props;
  const [goal, setGoal] = useState<Place>();
  const [speed, setSpeed] = useState("1.5");
  const asked = goal && { ...goal, speed: parseNumber(speed) };
  const route = useLoad(boat && asked && JSON.stringify([boat.name, asked]), 0, (signal) =>
    request<Route>(systemPath(boat?.name ?? "", "route"), "POST", asked, signal),
  );
  const { isSending, failures, send } = useSending(close);
  const hasNoChart = route.error === "no chart is configured";
  const way = route.data?.route.path.map(([lat, lon]) => ({ lat, lon })) ?? (hasNoChart && goal ? [goal] : undefined);
  useSketch(fleetMap, {
    handles: goal ? [goal] : [],
    line: way && boat?.position && [boat.position, ...way],
    onClick: setGoal,
    onDrag: (_, place) => setGoal(place),
  });
  // The route that was shown is the one that is sent.
  const go = (name: string): void =>
    send(
      route.data
        ? live.order(name, "start", { plan: "go", steps: route.data.route.steps })
        : live.order(name, "go", asked),
    );
  const actions = (
    <>
      {failures}
      <button class="primary" disabled={!way || isSending} onClick={() => boat && go(boat.name)}>
        {hasNoChart ? "Send it straight there" : "Send the boat"}
      </button>
    </>
  );
  return (
    <ToolPanel title="Go to" close={close} actions={actions}>
      <div class="row even">
        <BoatChoice {...props} />
        <Field label="Speed, m/s" value={speed} set={setSpeed} isNumber />
      </div>
      <p class="quiet">
        {goal ? `Goal: ${coordinates(goal)}` : "Click the goal on the map. The boat finds a safe way there."}
      </p>
      {route.data && (
        <div class="readings" aria-label="Route">
          <div>
            <b>{formatLength(route.data.length_m)}</b>in {route.data.route.path.length} legs
          </div>
          <div>
            <b>{formatDuration(route.data.duration_s)}</b>in still water
          </div>
          <div>
            <b>{fixed(route.data.energy_wh)} Wh</b>of energy
          </div>
        </div>
      )}
      {route.error && (
        <p class="problem" role="alert">
          {hasNoChart ? "This boat has no chart. Nothing keeps it off the land." : `No route: ${route.error}`}
        </p>
      )}
      {boat && goal && !route.data && !route.error && <p class="quiet">Asking {boat.name} for a route…</p>}
    </ToolPanel>
  );
}
