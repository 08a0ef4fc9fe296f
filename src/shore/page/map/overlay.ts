import { colourOf, fishColour } from "../data/colours";
import { formatDuration, formatTime } from "../data/format";
import { distance, fromRadians } from "../data/geometry";
import { huntOf, huntStateOf } from "../data/hunts";
import type { Hunt, ListeningStop, Place, Step, System, ZoneSet } from "../data/model";
import type { Scene } from "../data/scene";
import { isStale } from "../data/staleness";
import { fishLabel, hearingRangeOf } from "../data/tags";
import type { Trail } from "../data/topic_store";
import { drawCensus, drawHotSpots } from "./census_layer";
import type { Painter } from "./painter";
import { drawZones, zoneLabels } from "./zone_layer";

export const layerNames = ["Trails", "Plans", "Search cover", "Detections", "Ships", "Mesh", "Zones"] as const;

/** A route, plan or area that is not yet sent. */
export interface Draft {
  line?: Place[];
  area?: Place[];
  steps?: Step[];
  hotSpots?: Place[];
  /** They are drawn in place of the zones in force. */
  zones?: ZoneSet;
}

const staleColour = "#6b7780";
const boatShape = "M0-13L9 10 0 5-9 10z";
const fishShape = "M0-11C6-6 6 2 1 6L5 11H-5L-1 6C-6 2-6-6 0-11z";
const shipShape = "M0-12L4.500-4V11H-4.500V-4z";

export const fishIsStale = (ageS: number): boolean => ageS > 120;

function drawSearchedWater(painter: Painter, { store }: Scene): void {
  const hunts = store.systems("boat").flatMap((boat) => {
    const state = store.get("HuntState", boat.id)?.message.fields;
    return state && boat.plan?.running && boat.plan.maneuver === "Hunt"
      ? [{ ...state, whole: huntOf(store, boat) }]
      : [];
  });
  // Changing the tags or the area changes the hunt's checksum, but stops made under the old one still count.
  const isOf = (stop: ListeningStop, whole?: Hunt): boolean =>
    whole !== undefined &&
    stop.heard >= whole.began &&
    whole.boats.some(({ name }) => name === store.get("system", stop.system)?.name);
  const stops = store
    .all("stop")
    .filter((stop) =>
      hunts.some(({ hunt, round, whole }) => round === stop.round && (hunt === stop.hunt || isOf(stop, whole))),
    );
  const isSearching = hunts.some(({ phase }) => phase !== 3 && phase !== 4);
  // What is learnt later also corrects the earlier stops, as it does in the boats' own maps.
  painter.circles(stops, (stop) => hearingRangeOf(store, stop.system) * painter.pxPerMetre, {
    colour: "",
    width: 0,
    fill: "#2a9d8f",
    alpha: isSearching ? 0.16 : 0.08,
  });
  painter.circles(stops, 2.5, { colour: "", width: 0, fill: "#1d7268", alpha: 0.7 });
}

function drawRings(painter: Painter, steps: Step[], colour: string): void {
  for (const { lat, lon, radius } of steps) {
    if (radius && lat && lon)
      painter.circles([{ lat, lon }], radius * painter.pxPerMetre, { colour, width: 1.5, dash: [4, 5] });
  }
}

/** The systems that decide where the step takes the boat. */
const leadersOf = (step?: Step): number[] => [step?.system, step?.sys_a, step?.sys_b].filter((id) => id !== undefined);

function drawPlan(painter: Painter, { store, now }: Scene, boat: System): void {
  const plan = store.get("plan", boat.id);
  const colour = isStale(boat, boat.heard, now) ? staleColour : colourOf(boat.id);
  if (boat.home) painter.symbol(boat.home, "M-5 0L0-5 5 0V5H-5z", 0, { colour, width: 1.5, fill: "#fff" });
  if (!boat.plan?.running || !boat.position) return;
  const hunt = huntStateOf(store, boat);
  if (hunt?.goal_lat)
    painter.line([boat.position, fromRadians(hunt.goal_lat, hunt.goal_lon)], { colour, width: 1.5, dash: [2, 6] });
  const areaStyle = { colour: "#1d7268", width: 1.5, dash: [10, 7] };
  const present = huntOf(store, boat)?.area;
  if (present) painter.line(present, areaStyle, true);
  if (plan?.plan !== boat.plan.id) return;
  // The plan has only the hunt's original area, which may have been changed since.
  for (const { area } of present ? [] : plan.steps) {
    const corners = area?.map(({ fields }) => fromRadians(fields.lat, fields.lon));
    if (corners) painter.line(corners, areaStyle, true);
  }
  const step = boat.plan.step;
  const index = plan.step_ids.indexOf(step);
  // Some steps have no waypoint, so what is ahead goes by the order of the steps.
  const passed = new Set(plan.step_ids.slice(0, Math.max(0, index)));
  const leaders = leadersOf(plan.steps[index]);
  if (leaders.length > 0) passed.add(step);
  for (const id of leaders) {
    const place = store.get("system", id)?.position;
    if (place) painter.line([boat.position, place], { colour, width: 1.5, dash: [2, 6] });
  }
  const ahead = plan.path.filter((point) => !passed.has(point[2]));
  const places = ahead.map(([lat, lon]) => ({ lat, lon }));
  // Within a pattern such as Rows, the boat may be on any of its legs.
  const isOnLeg = ahead.filter((point) => point[2] === step).length === 1;
  painter.line(isOnLeg ? [boat.position, ...places] : places, { colour, width: 2.5, dash: [8, 7] });
  painter.circles(places, 4, { colour, fill: "#fff" });
  drawRings(painter, plan.steps, colour);
  for (const { lat, lon, arrival_time } of plan.steps.slice(Math.max(0, index))) {
    if (arrival_time && lat && lon) painter.label({ lat, lon }, `due ${formatTime(arrival_time)} UTC`, colour);
  }
}

function drawMesh(painter: Painter, { store, now }: Scene): void {
  for (const { heard, message } of store.all("MeshStatus")) {
    const from = store.get("system", message.src)?.position;
    for (const { fields } of message.fields.neighbours) {
      const to = store.get("system", fields.id)?.position;
      const isWayOut = fields.id === message.fields.next_hop;
      const isOld = now - heard > 120;
      if (!from || !to) continue;
      painter.line([from, to], {
        colour: isOld ? staleColour : "#5b4bb7",
        width: isWayOut ? 2.5 : 1,
        dash: isOld ? [2, 5] : [],
        alpha: isWayOut ? 0.8 : 0.1 + Math.min(fields.inward, fields.outward) / 250,
      });
    }
  }
}

/** Splits a trail at long silences. The track there is unknown, and a straight line might cross land. */
function unbrokenRuns(trail: Trail): Place[][] {
  const runs: Place[][] = [];
  for (const [index, [time, lat, lon]] of trail.entries()) {
    const last = trail[index - 1];
    if (!last || (time - last[0] > 30 && distance({ lat: last[1], lon: last[2] }, { lat, lon }) > 100)) runs.push([]);
    runs[runs.length - 1]?.push({ lat, lon });
  }
  return runs;
}

function drawTrails(painter: Painter, { store }: Scene): void {
  for (const [key, trail] of store.trails) {
    const id = key.slice(key.indexOf("/") + 1);
    const isFish = key.startsWith("fish/");
    const head = isFish ? store.get("fish", id) : store.get("system", id)?.position;
    // A large fleet gets short trails, which would otherwise hide the chart.
    const runs = unbrokenRuns(trail.slice(-Math.ceil(8000 / store.trails.size)));
    if (head) runs[runs.length - 1]?.push(head);
    const colour = isFish ? fishColour : colourOf(Number(id));
    for (const [index, places] of runs.entries()) {
      const before = runs[index - 1]?.slice(-1) ?? [];
      if (index > 0) painter.line([...before, ...places.slice(0, 1)], { colour, width: 1.5, alpha: 0.4, dash: [2, 6] });
      painter.line(places, { colour, width: 1.8, alpha: 0.3 });
    }
    painter.line(runs[runs.length - 1]?.slice(-50) ?? [], { colour, width: 2, alpha: 0.6 });
  }
}

function drawDetections(painter: Painter, { store, now }: Scene): void {
  for (const { lat, lon, time, system } of store.all("detection")) {
    const ageS = now - time;
    if (lat === undefined || lon === undefined || ageS > 1800) continue;
    const colour = colourOf(system);
    painter.circles([{ lat, lon }], 2.2, { colour, width: 0, fill: colour, alpha: 0.7 - ageS / 3000 });
    if (ageS >= 0 && ageS < 10)
      painter.circles([{ lat, lon }], 12 + 2 * ageS, { colour, width: 1.5, alpha: 0.7 * (1 - ageS / 10) });
  }
}

function drawShips(painter: Painter, { store, now }: Scene): void {
  for (const ship of store.all("ship")) {
    const alpha = now - ship.heard > 60 ? 0.4 : 1;
    const course = ship.course_deg ?? 0;
    const minuteAheadPx = 60 * (ship.speed_mps ?? 0) * painter.pxPerMetre;
    const scale = Math.max(1, ((ship.length_m ?? 0) * painter.pxPerMetre) / 23);
    if (ship.course_deg !== null)
      painter.symbol(ship, `M0 0V${-minuteAheadPx}`, course, { colour: "#33424d", width: 1.2, dash: [3, 4], alpha });
    painter.symbol(
      ship,
      ship.course_deg === null ? "M0-7L7 0 0 7-7 0z" : shipShape,
      course,
      { colour: "#33424d", width: 1.5, fill: "#c9d2d8", alpha },
      scale,
    );
  }
}

export function drawScene(painter: Painter, scene: Scene, hidden: ReadonlySet<string>, draft: Draft): void {
  const { store, now, selected } = scene;
  const labels: [Place, string, string][] = [];
  const aged = (text: string, isOld: boolean, time: number): string =>
    isOld ? `${text} · ${formatDuration(now - time)} ago` : text;
  const zones = draft.zones ?? (hidden.has("Zones") ? undefined : store.get("zones"));
  if (zones) drawZones(painter, zones, zones === draft.zones);
  if (!hidden.has("Search cover")) drawSearchedWater(painter, scene);
  drawCensus(painter, scene, !hidden.has("Search cover"));
  if (!hidden.has("Mesh")) drawMesh(painter, scene);
  if (!hidden.has("Trails")) drawTrails(painter, scene);
  if (!hidden.has("Plans")) for (const boat of store.systems("boat")) drawPlan(painter, scene, boat);
  if (!hidden.has("Detections")) drawDetections(painter, scene);
  if (!hidden.has("Ships")) drawShips(painter, scene);

  if (draft.area) painter.line(draft.area, { colour: "#0b5c7a", width: 2.5, fill: "#0b5c7a1c" }, true);
  if (draft.line) painter.line(draft.line, { colour: "#fff", width: 7 });
  if (draft.line) painter.line(draft.line, { colour: "#0b5c7a", width: 3.5 });
  drawHotSpots(painter, draft.hotSpots ?? []);
  drawRings(painter, draft.steps ?? [], "#0b5c7a");

  for (const system of store.systems()) {
    const { position } = system;
    if (!position) continue;
    const isOld = isStale(system, position.heard, now);
    const colour = isOld ? staleColour : system.kind === "boat" ? colourOf(system.id) : "#5b4bb7";
    if (system.id === selected?.id) painter.circles([position], 19, { colour, width: 2, fill: "#ffffff90" });
    const style = isOld
      ? { colour, width: 1.8, fill: "#fff", dash: [3, 3] }
      : { colour: "#fff", width: 1.8, fill: colour };
    painter.symbol(position, system.kind === "boat" ? boatShape : "M-5-5h10v10h-10z", position.heading_deg ?? 0, style);
    labels[system.id === selected?.id ? "unshift" : "push"]([
      position,
      aged(system.name, isOld, position.heard),
      colour,
    ]);
  }
  for (const fish of store.all("fish")) {
    const isOld = fishIsStale(now - fish.time);
    const colour = isOld ? staleColour : fishColour;
    painter.circles([fish], 2 * (fish.sigma_m ?? 0) * painter.pxPerMetre, {
      colour,
      width: 1.2,
      fill: `${colour}24`,
      dash: isOld ? [3, 4] : [],
    });
    painter.symbol(fish, fishShape, fish.heading_deg ?? 90, { colour: "#fff", width: 1.5, fill: colour }, 1.1);
    labels.unshift([fish, aged(fishLabel(store, fish.tag), isOld, fish.time), colour]);
  }
  for (const ship of hidden.has("Ships") ? [] : store.all("ship"))
    labels.push([ship, aged(ship.name || ship.mmsi, now - ship.heard > 60, ship.heard), "#33424d"]);
  for (const [place] of labels) painter.reserve(place);
  if (zones) labels.push(...zoneLabels(zones));
  for (const label of labels) painter.label(...label);
}
