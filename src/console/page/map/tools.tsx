import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";

import { request, systemPath, useLoad } from "../api";
import { coordinates, distance, fixed, length, span } from "../format";
import { live } from "../live";
import type { Place, Plan, Step } from "../model";
import { Choice, Field, IconButton, numberIn } from "../widgets";
import { Frame, type ToolProps, useSending, useSketch } from "./tool";

function BoatChoice({ scene, boat }: ToolProps): VNode {
  const boats = scene.board.systems("boat");
  return (
    <Choice
      label="Boat"
      value={boat?.name ?? ""}
      options={[...(boat ? [] : [""]), ...boats.map(({ name }) => name)]}
      textOf={(name) => name || "Choose one…"}
      set={(name) => scene.select(boats.find((each) => each.name === name)?.id)}
    />
  );
}

interface Route {
  length_m: number;
  duration_s: number;
  energy_wh: number;
  route: Plan;
}

export function GoalTool(props: ToolProps): VNode {
  const { surface, boat, close } = props;
  const [goal, setGoal] = useState<Place>();
  const [speed, setSpeed] = useState("1.5");
  const asked = goal && { ...goal, speed: numberIn(speed) };
  const route = useLoad(boat && asked && JSON.stringify([boat.name, asked]), 0, (signal) =>
    request<Route>(systemPath(boat?.name ?? "", "route"), "POST", asked, signal),
  );
  const { isSending, failures, send } = useSending(close);
  const hasNoChart = route.error === "no chart is configured";
  const way = route.data?.route.path.map(([lat, lon]) => ({ lat, lon })) ?? (hasNoChart && goal ? [goal] : undefined);
  useSketch(surface, {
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
    <Frame title="Go to" close={close} actions={actions}>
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
            <b>{length(route.data.length_m)}</b>in {route.data.route.path.length} legs
          </div>
          <div>
            <b>{span(route.data.duration_s)}</b>in still water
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
    </Frame>
  );
}

const maneuvers: Record<string, string> = { Goto: "Go", StationKeeping: "Hold", Loiter: "Circle", Listen: "Listen" };
const hasPlace = (step: Step): step is Step & Place => Boolean(step.lat || step.lon);

function StepRow(props: { step: Step; number: number; set: (step?: Step) => void; insert: () => void }): VNode {
  const { step, number, set } = props;
  const input = (name: "speed" | "radius" | "duration", label: string): VNode | false =>
    step[name] !== undefined && (
      <label class="field">
        <span>{label}</span>
        <input
          key={step.maneuver}
          inputMode="decimal"
          defaultValue={String(Number(Number(step[name]).toPrecision(6)))}
          onInput={(event) => set({ ...step, [name]: numberIn(event.currentTarget.value) })}
        />
      </label>
    );
  const convert = (maneuver: string): void => {
    const { lat, lon, speed = 1.5, speed_units = 0, radius = 20, duration = 300 } = step;
    set({ maneuver, lat, lon, speed, speed_units, ...(maneuver === "Goto" ? {} : { radius, duration }) });
  };
  return (
    <div class="step">
      <Choice
        label={`Step ${number}`}
        value={step.maneuver}
        options={[...new Set([...(hasPlace(step) ? Object.keys(maneuvers) : []), step.maneuver])]}
        textOf={(name) => maneuvers[name] ?? name}
        set={convert}
      />
      {input("speed", ["m/s", "rpm", "%"][step.speed_units ?? 0] ?? "")}
      {input("radius", "Radius, m")}
      {input("duration", "Time, s")}
      <span class="row">
        <IconButton icon="plus" label={`Add a step after ${number}`} onClick={props.insert} />
        <IconButton icon="close" label={`Remove step ${number}`} onClick={() => set(undefined)} />
      </span>
    </div>
  );
}

export function PlanTool(props: ToolProps & { start?: Plan }): VNode {
  const { surface, boat, close, start } = props;
  const [name, setName] = useState(start ? start.plan + (start.is_plain ? "" : " copy") : "new plan");
  const [steps, setSteps] = useState((start?.steps ?? []).map((step, key) => ({ key, step })));
  const { isSending, failures, send } = useSending(close);
  const placed = steps.map(({ step }) => step).filter(hasPlace);
  const replace = (old: Step | undefined, step?: Step): void =>
    setSteps(steps.flatMap((each) => (each.step !== old ? [each] : step ? [{ ...each, step }] : [])));
  const add = (index: number, place: Place): void => {
    const before = steps[index - 1]?.step;
    const step = { maneuver: "Goto", ...place, speed: before?.speed ?? 1.5, speed_units: before?.speed_units ?? 0 };
    const key = Math.max(0, ...steps.map((each) => each.key)) + 1;
    setSteps([...steps.slice(0, index), { key, step }, ...steps.slice(index)]);
  };
  const insertAfter = (index: number): void => {
    const [from, to] = [steps[index]?.step, steps[index + 1]?.step];
    if (!from || !hasPlace(from)) return;
    const next = to && hasPlace(to) ? to : { lat: from.lat + 0.001, lon: from.lon };
    add(index + 1, { lat: (from.lat + next.lat) / 2, lon: (from.lon + next.lon) / 2 });
  };
  const line = [...(boat?.position ? [boat.position] : []), ...placed];
  useEffect(() => void (start && surface.fit(line)), []);
  useSketch(surface, {
    handles: placed,
    line,
    steps: placed,
    onClick: (place) => add(steps.length, place),
    onDrag: (index, place) => replace(placed[index], { ...(placed[index] as Step), ...place }),
  });
  const give = (order: string): void =>
    boat && send(live.order(boat.name, order, { plan: name, steps: steps.map(({ step }) => step) }));
  const isReady = boat && steps.length > 0 && !isSending;
  const actions = (
    <>
      {failures}
      <div class="row even">
        <button disabled={!isReady} onClick={() => give("store")}>
          Store on the boat
        </button>
        <button class="primary" disabled={!isReady} onClick={() => give("start")}>
          Start the plan
        </button>
      </div>
    </>
  );
  return (
    <Frame title="Plan" close={close} actions={actions}>
      <div class="row even">
        <BoatChoice {...props} />
        <Field label="Name" value={name} set={setName} />
      </div>
      {start && !start.is_plain && (
        <p class="problem">The original has actions or a cycle, which this copy leaves out.</p>
      )}
      <p class="quiet">
        Click the map to add a step, and drag one to move it.
        {placed.length > 0 &&
          ` The legs come to ${length(line.reduce((sum, to, i) => sum + distance(line[i - 1] ?? to, to), 0))}.`}
      </p>
      {steps.map(({ key, step }, index) => (
        <StepRow
          key={key}
          step={step}
          number={index + 1}
          set={(next) => replace(step, next)}
          insert={() => insertAfter(index)}
        />
      ))}
    </Frame>
  );
}
