import type { Trail } from "../board";
import { colourOf, distance, fishColour, fromRadians, isStale, span } from "../format";
import type { Hunt, Place, Step, Stop, System } from "../model";
import type { Scene } from "../scene";
import { huntOf } from "./hunts";
import type { Pen } from "./pen";

export const layerNames = ["Trails", "Plans", "Search cover", "Detections", "Ships", "Mesh"] as const;

/** A route, plan or area that is not yet sent. */
export interface Draft {
  line?: Place[];
  area?: Place[];
  steps?: Step[];
}

const staleColour = "#6b7780";
const boatShape = "M0-13L9 10 0 5-9 10z";
const fishShape = "M0-11C6-6 6 2 1 6L5 11H-5L-1 6C-6 2-6-6 0-11z";
const shipShape = "M0-12L4.500-4V11H-4.500V-4z";

/** Where a quiet boat hears every second ping, by the fleet's default model. */
const hearingRangeM = 430;

export const fishIsStale = (ageS: number): boolean => ageS > 120;

function drawCover(pen: Pen, { board }: Scene): void {
  const hunts = board.systems("boat").flatMap((boat) => {
    const state = board.get("HuntState", boat.id)?.message.fields;
    return state && boat.plan?.running && boat.plan.maneuver === "Hunt"
      ? [{ ...state, whole: huntOf(board, boat) }]
      : [];
  });
  // A change of the tags or the area gives the stops another checksum, and the earlier ones still count.
  const isOf = (stop: Stop, whole?: Hunt): boolean =>
    whole !== undefined &&
    stop.heard >= whole.began &&
    whole.boats.some(({ name }) => name === board.get("system", stop.system)?.name);
  const stops = board
    .all("stop")
    .filter((stop) =>
      hunts.some(({ hunt, round, whole }) => round === stop.round && (hunt === stop.hunt || isOf(stop, whole))),
    );
  const isSearching = hunts.some(({ phase }) => phase !== 3 && phase !== 4);
  pen.circles(stops, hearingRangeM * pen.pxPerMetre, {
    colour: "",
    width: 0,
    fill: "#2a9d8f",
    alpha: isSearching ? 0.16 : 0.08,
  });
  pen.circles(stops, 2.5, { colour: "", width: 0, fill: "#1d7268", alpha: 0.7 });
}

function drawRings(pen: Pen, steps: Step[], colour: string): void {
  for (const { lat, lon, radius } of steps) {
    if (radius && lat && lon)
      pen.circles([{ lat, lon }], radius * pen.pxPerMetre, { colour, width: 1.5, dash: [4, 5] });
  }
}

function drawPlan(pen: Pen, { board, now }: Scene, boat: System): void {
  const plan = board.get("plan", boat.id);
  const colour = isStale(boat, boat.heard, now) ? staleColour : colourOf(boat.id);
  if (boat.home) pen.symbol(boat.home, "M-5 0L0-5 5 0V5H-5z", 0, { colour, width: 1.5, fill: "#fff" });
  if (!boat.plan?.running || !boat.position) return;
  const hunt = boat.plan.maneuver === "Hunt" ? board.get("HuntState", boat.id)?.message.fields : undefined;
  if (hunt?.goal_lat)
    pen.line([boat.position, fromRadians(hunt.goal_lat, hunt.goal_lon)], { colour, width: 1.5, dash: [2, 6] });
  const areaStyle = { colour: "#1d7268", width: 1.5, dash: [10, 7] };
  const present = huntOf(board, boat)?.area;
  if (present) pen.line(present, areaStyle, true);
  if (plan?.plan !== boat.plan.id) return;
  // The plan has a running hunt's area only as it was at the start.
  for (const { area } of present ? [] : plan.steps) {
    const corners = area?.map(({ fields }) => fromRadians(fields.lat, fields.lon));
    if (corners) pen.line(corners, areaStyle, true);
  }
  const step = boat.plan.step;
  const ahead = plan.path.slice(
    Math.max(
      0,
      plan.path.findIndex((point) => point[2] === step),
    ),
  );
  const places = ahead.map(([lat, lon]) => ({ lat, lon }));
  // Within a pattern such as Rows, the boat may be on any of its legs.
  const isOnLeg = ahead.filter((point) => point[2] === step).length === 1;
  pen.line(isOnLeg ? [boat.position, ...places] : places, { colour, width: 2.5, dash: [8, 7] });
  pen.circles(places, 4, { colour, fill: "#fff" });
  drawRings(pen, plan.steps, colour);
}

function drawMesh(pen: Pen, { board, now }: Scene): void {
  for (const { heard, message } of board.all("MeshStatus")) {
    const from = board.get("system", message.src)?.position;
    for (const { fields } of message.fields.neighbours) {
      const to = board.get("system", fields.id)?.position;
      const isWayOut = fields.id === message.fields.next_hop;
      const isOld = now - heard > 120;
      if (!from || !to) continue;
      pen.line([from, to], {
        colour: isOld ? staleColour : "#5b4bb7",
        width: isWayOut ? 2.5 : 1,
        dash: isOld ? [2, 5] : [],
        alpha: isWayOut ? 0.8 : 0.1 + Math.min(fields.inward, fields.outward) / 250,
      });
    }
  }
}

/** The way across a long silence is not known, and a straight line may cross land. */
function unbrokenRuns(trail: Trail): Place[][] {
  const runs: Place[][] = [];
  for (const [index, [time, lat, lon]] of trail.entries()) {
    const last = trail[index - 1];
    if (!last || (time - last[0] > 30 && distance({ lat: last[1], lon: last[2] }, { lat, lon }) > 100)) runs.push([]);
    runs[runs.length - 1]?.push({ lat, lon });
  }
  return runs;
}

function drawTrails(pen: Pen, { board }: Scene): void {
  for (const [key, trail] of board.trails) {
    const id = key.slice(key.indexOf("/") + 1);
    const isFish = key.startsWith("fish/");
    const head = isFish ? board.get("fish", id) : board.get("system", id)?.position;
    // A crowd gets short trails, or they would hide the chart.
    const runs = unbrokenRuns(trail.slice(-Math.ceil(8000 / board.trails.size)));
    if (head) runs[runs.length - 1]?.push(head);
    const colour = isFish ? fishColour : colourOf(Number(id));
    for (const [index, places] of runs.entries()) {
      const before = runs[index - 1]?.slice(-1) ?? [];
      if (index > 0) pen.line([...before, ...places.slice(0, 1)], { colour, width: 1.5, alpha: 0.4, dash: [2, 6] });
      pen.line(places, { colour, width: 1.8, alpha: 0.3 });
    }
    pen.line(runs[runs.length - 1]?.slice(-50) ?? [], { colour, width: 2, alpha: 0.6 });
  }
}

function drawDetections(pen: Pen, { board, now }: Scene): void {
  for (const { lat, lon, time, system } of board.all("detection")) {
    const ageS = now - time;
    if (lat === undefined || lon === undefined || ageS > 1800) continue;
    const colour = colourOf(system);
    pen.circles([{ lat, lon }], 2.2, { colour, width: 0, fill: colour, alpha: 0.7 - ageS / 3000 });
    if (ageS >= 0 && ageS < 10)
      pen.circles([{ lat, lon }], 12 + 2 * ageS, { colour, width: 1.5, alpha: 0.7 * (1 - ageS / 10) });
  }
}

function drawShips(pen: Pen, { board, now }: Scene): void {
  for (const ship of board.all("ship")) {
    const alpha = now - ship.heard > 60 ? 0.4 : 1;
    const course = ship.course_deg ?? 0;
    const minuteAheadPx = 60 * (ship.speed_mps ?? 0) * pen.pxPerMetre;
    const scale = Math.max(1, ((ship.length_m ?? 0) * pen.pxPerMetre) / 23);
    if (ship.course_deg !== null)
      pen.symbol(ship, `M0 0V${-minuteAheadPx}`, course, { colour: "#33424d", width: 1.2, dash: [3, 4], alpha });
    pen.symbol(
      ship,
      ship.course_deg === null ? "M0-7L7 0 0 7-7 0z" : shipShape,
      course,
      { colour: "#33424d", width: 1.5, fill: "#c9d2d8", alpha },
      scale,
    );
  }
}

export function drawScene(pen: Pen, scene: Scene, hidden: ReadonlySet<string>, draft: Draft): void {
  const { board, now, selected } = scene;
  const labels: [Place, string, string][] = [];
  const aged = (text: string, isOld: boolean, time: number): string =>
    isOld ? `${text} · ${span(now - time)} ago` : text;
  if (!hidden.has("Search cover")) drawCover(pen, scene);
  if (!hidden.has("Mesh")) drawMesh(pen, scene);
  if (!hidden.has("Trails")) drawTrails(pen, scene);
  if (!hidden.has("Plans")) for (const boat of board.systems("boat")) drawPlan(pen, scene, boat);
  if (!hidden.has("Detections")) drawDetections(pen, scene);
  if (!hidden.has("Ships")) drawShips(pen, scene);

  if (draft.area) pen.line(draft.area, { colour: "#0b5c7a", width: 2.5, fill: "#0b5c7a1c" }, true);
  if (draft.line) pen.line(draft.line, { colour: "#fff", width: 7 });
  if (draft.line) pen.line(draft.line, { colour: "#0b5c7a", width: 3.5 });
  drawRings(pen, draft.steps ?? [], "#0b5c7a");

  for (const system of board.systems()) {
    const { position } = system;
    if (!position) continue;
    const isOld = isStale(system, position.heard, now);
    const colour = isOld ? staleColour : system.kind === "boat" ? colourOf(system.id) : "#5b4bb7";
    if (system.id === selected?.id) pen.circles([position], 19, { colour, width: 2, fill: "#ffffff90" });
    const style = isOld
      ? { colour, width: 1.8, fill: "#fff", dash: [3, 3] }
      : { colour: "#fff", width: 1.8, fill: colour };
    pen.symbol(position, system.kind === "boat" ? boatShape : "M-5-5h10v10h-10z", position.heading_deg ?? 0, style);
    labels[system.id === selected?.id ? "unshift" : "push"]([
      position,
      aged(system.name, isOld, position.heard),
      colour,
    ]);
  }
  for (const fish of board.all("fish")) {
    const isOld = fishIsStale(now - fish.time);
    const colour = isOld ? staleColour : fishColour;
    pen.circles([fish], 2 * (fish.sigma_m ?? 0) * pen.pxPerMetre, {
      colour,
      width: 1.2,
      fill: `${colour}24`,
      dash: isOld ? [3, 4] : [],
    });
    pen.symbol(fish, fishShape, fish.heading_deg ?? 90, { colour: "#fff", width: 1.5, fill: colour }, 1.1);
    labels.unshift([fish, aged(`Tag ${fish.tag}`, isOld, fish.time), colour]);
  }
  for (const ship of hidden.has("Ships") ? [] : board.all("ship"))
    labels.push([ship, aged(ship.name || ship.mmsi, now - ship.heard > 60, ship.heard), "#33424d"]);
  for (const [place] of labels) pen.reserve(place);
  for (const label of labels) pen.label(...label);
}
