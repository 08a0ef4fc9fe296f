import type { VNode } from "preact";
import { useEffect } from "preact/hooks";

import { request, systemPath } from "../data/api";
import { formatLength, formatTime } from "../data/format";
import { distance } from "../data/geometry";
import { live } from "../data/live";
import type { ImcMessage, Order, Place, Plan, Step } from "../data/model";
import { drafts, useDraft } from "../data/storage";
import { IconButton } from "../widgets/icons";
import { Field, NumberHint, parseNumber, Select } from "../widgets/inputs";
import { BoatChoice } from "./boat_choice";
import { ToolPanel, type ToolProps, useSending, useSketch } from "./tool";

const maneuvers: Record<string, string> = { Goto: "Go", StationKeeping: "Hold", Loiter: "Circle", Listen: "Listen" };
const hasPlace = (step: Step): step is Step & Place => Boolean(step.lat || step.lon);

/** A step's field is a string if the user has typed something that is not a number. */
const textOf = (value?: number | string): string =>
  String(typeof value === "number" ? Number(value.toPrecision(6)) : value);

function StepRow(props: { step: Step; number: number; set: (step?: Step) => void; insert: () => void }): VNode {
  const { step, number, set } = props;
  const input = (name: "speed" | "radius" | "duration", label: string): VNode | false =>
    step[name] !== undefined && (
      <label class="field">
        <span>{label}</span>
        <input
          key={step.maneuver}
          inputMode="decimal"
          defaultValue={textOf(step[name])}
          onInput={(event) => set({ ...step, [name]: parseNumber(event.currentTarget.value) })}
        />
        {typeof step[name] === "string" && <NumberHint text={textOf(step[name])} />}
      </label>
    );
  const convert = (maneuver: string): void => {
    const { lat, lon, speed = 1.5, speed_units = 0, radius = 20, duration = 300 } = step;
    set({ maneuver, lat, lon, speed, speed_units, ...(maneuver === "Goto" ? {} : { radius, duration }) });
  };
  return (
    <div class="step">
      <Select
        label={`Step ${number}`}
        value={step.maneuver}
        options={[...new Set([...(hasPlace(step) ? Object.keys(maneuvers) : []), step.maneuver])]}
        textOf={(name) => maneuvers[name] ?? name}
        set={convert}
      />
      {input("speed", ["m/s", "rpm", "%"][step.speed_units ?? 0] ?? "")}
      {input("radius", "Radius, m")}
      {input("duration", "Time, s")}
      {step.arrival_time !== undefined && <span class="quiet">due {formatTime(step.arrival_time)} UTC</span>}
      <span class="row">
        <IconButton icon="plus" label={`Add a step after ${number}`} onClick={props.insert} />
        <IconButton icon="close" label={`Remove step ${number}`} onClick={() => set(undefined)} />
      </span>
    </div>
  );
}

interface PlanDraft {
  name: string;
  steps: { key: number; step: Step }[];
  /** The stored plan that the draft was made from. */
  original?: { boat: string; name: string; isPlain: boolean };
  isEdited: boolean;
}

/** Opens a stored plan as the draft. Returns false if the user prefers to keep the current draft. */
export function draftStoredPlan({ plan, steps, is_plain }: Plan, boat: string): boolean {
  const before = drafts.get<Partial<PlanDraft>>("plan");
  if (before?.isEdited && !confirm(`Drop the plan that you were drawing, and open “${plan}”?`)) return false;
  drafts.set("plan", {
    name: is_plain ? plan : `${plan} copy`,
    steps: steps.map((step, key) => ({ key, step })),
    original: { boat, name: plan, isPlain: is_plain },
    isEdited: false,
  } satisfies PlanDraft);
  return true;
}

/** Asks the user to confirm if the boat already has a plan of that name, or does not answer. */
async function mayTakeName(boat: string, name: string): Promise<boolean> {
  type State = ImcMessage<{ plans_info: ImcMessage<{ plan_id: string }>[] }>;
  const state = await request<State>(systemPath(boat, "plans"), "GET", undefined, AbortSignal.timeout(10_000)).catch(
    () => undefined,
  );
  if (!state) return confirm(`${boat} does not say which plans it has. Replace “${name}”, if there is one?`);
  const isTaken = state.fields.plans_info.some(({ fields }) => fields.plan_id === name);
  return !isTaken || confirm(`${boat} already has a plan “${name}”. Replace it?`);
}

export function PlanTool(props: ToolProps): VNode {
  const { fleetMap, boat } = props;
  const [{ name, steps, original }, change, discard] = useDraft<PlanDraft>("plan", {
    name: "new plan",
    steps: [],
    isEdited: false,
  });
  const setSteps = (edited: PlanDraft["steps"]): void => change({ steps: edited, isEdited: true });
  const close = (): void => {
    discard();
    props.close();
  };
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
  useEffect(
    () => void (placed.some(({ lat, lon }) => !fleetMap.map.getBounds().contains([lat, lon])) && fleetMap.fit(line)),
    [],
  );
  useSketch(fleetMap, {
    handles: placed,
    line,
    steps: placed,
    onClick: (place) => add(steps.length, place),
    onDrag: (index, place) => replace(placed[index], { ...(placed[index] as Step), ...place }),
  });
  const store = async (to: string, order: string): Promise<Order[]> => {
    const isOriginal = original?.isPlain && original.boat === to && original.name === name;
    if (!isOriginal && !(await mayTakeName(to, name))) return [];
    return live.order(to, order, { plan: name, steps: steps.map(({ step }) => step) });
  };
  const give = (order: string): void => boat && send(store(boat.name, order));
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
    <ToolPanel title="Plan" close={close} actions={actions}>
      <div class="row even">
        <BoatChoice {...props} />
        <Field label="Name" value={name} set={(name) => change({ name })} />
      </div>
      {original && !original.isPlain && (
        <p class="problem">The original has actions or a cycle, which this copy leaves out.</p>
      )}
      <p class="quiet">
        Click the map to add a step, and drag one to move it.
        {placed.length > 0 &&
          ` The legs come to ${formatLength(line.reduce((sum, to, i) => sum + distance(line[i - 1] ?? to, to), 0))}.`}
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
    </ToolPanel>
  );
}
