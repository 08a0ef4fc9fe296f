// What the station sends, as docs/reference/api.md describes it. Times are the station's, in Unix seconds.

export interface Place {
  lat: number;
  lon: number;
}

export interface Session {
  name: string;
  role: "operator" | "viewer";
  station: string;
  version: string;
}

export interface System {
  id: number;
  name: string;
  kind: "boat" | "node" | "station";
  heard: number | null;
  battery_percent: number | null;
  health: { state: "normal" | "fault" | "error" | "unknown"; troubles: number; cause: string };
  mode?: string;
  armed?: boolean;
  helm?: { rank: string; holder: string; reason: string };
  plan?: {
    id: string;
    running: boolean;
    step: string;
    maneuver: string;
    progress_percent: number | null;
    left_s: number | null;
    outcome: string;
  };
  home?: Place;
  position?: Place & { heading_deg: number | null; speed_mps: number | null; heard: number };
  rpm: number[];
  link?: { path: string; rate_bps: number; round_trip_s: number; loss_percent: number; waiting: number; heard: number };
  pilot?: string;
}

/** What the tag sheet says of a tag, and the latest value that it has sent. */
export interface ListedTag {
  tag: string;
  name?: string;
  species?: string;
  quantity?: string;
  value?: number | null;
  unit?: string;
  release?: { time?: number; site?: string };
}

export interface Fish extends Place {
  tag: string;
  name?: string;
  depth_m: number | null;
  sigma_m: number | null;
  receivers: number | null;
  speed_mps: number | null;
  heading_deg: number | null;
  time: number;
}

export interface Ship extends Place {
  mmsi: string;
  name: string;
  course_deg: number | null;
  speed_mps: number | null;
  length_m: number | null;
  heard: number;
}

export interface Detection extends Partial<Place> {
  system: number;
  tag: string;
  time: number;
}

/** A place where a hunting boat has listened and heard nothing. */
export interface ListeningStop extends Place {
  system: number;
  heard: number;
  hunt: number;
  round: number;
}

/** A hunt or a census. */
export interface Hunt {
  id: string;
  kind: "hunt" | "census";
  hot_spots?: Place[];
  shore?: number | null;
  fade_s?: number | null;
  tags: string[];
  area: Place[];
  interval_s: number | null;
  go_home: boolean;
  began: number;
  ends: number | null;
  endurance_s: number | null;
  endurance_all_s: number | null;
  boats: HuntBoat[];
}

export interface HuntBoat {
  name: string;
  takes_part: boolean;
  is_behind: boolean;
  ends: number | null;
  duty: "joining" | "working" | "returning" | "home" | "charged" | "other";
  charge_percent: number | null;
  endurance_s: number | null;
  turn_s: number | null;
}

export interface CensusFinding extends Partial<Place> {
  tag: string;
  state: "located" | "heard" | "not found";
  heard?: number;
  located?: number;
  given_up?: number;
  sigma_m?: number;
}

/** The latest census, also after it has ended. */
export interface Census extends Omit<Hunt, "id" | "boats"> {
  fade_s: number;
  findings: CensusFinding[];
  not_found: number;
}

/** Where a boat of the census has listened, until when, how far, and for how many intervals. */
export type CensusStop = [lat: number, lon: number, ended: number, rangeM: number, pings: number];

export interface Step extends Partial<Place> {
  maneuver: string;
  speed?: number;
  speed_units?: number;
  radius?: number;
  duration?: number;
  area?: ImcMessage<Place>[];
  /** A ScheduledGoto's, in Unix seconds. */
  arrival_time?: number;
  /** The system that a FollowSystem follows, and the two that a CommsRelay stays between. */
  system?: number;
  sys_a?: number;
  sys_b?: number;
}

export interface Plan {
  plan: string;
  is_plain: boolean;
  steps: Step[];
  step_ids: string[];
  path: [lat: number, lon: number, step: string][];
}

export interface Order {
  id: number;
  time: number;
  system: number;
  to: string;
  text: string;
  user: string;
  state: "sent" | "accepted" | "refused" | "lost" | "unanswered";
  info: string;
  warns: boolean;
}

export interface LogBookLine {
  system: number;
  time: number;
  heard: number;
  level: string;
  task: string;
  text: string;
}

export interface Entity {
  system: number;
  label: string;
  state: "boot" | "normal" | "fault" | "error" | "failure" | "silent";
  description: string;
}

/** An IMC message, in IMC's units: its angles are radians. */
export interface ImcMessage<Fields> {
  type: string;
  fields: Fields;
}

export interface Received<Fields> {
  heard: number;
  message: ImcMessage<Fields> & { src: number; src_ent: number };
}

export interface HuntState {
  hunt: number;
  phase: number;
  tag: number;
  goal_lat: number;
  goal_lon: number;
  round: number;
  covered: number;
}

export interface MeshStatus {
  next_hop: number;
  neighbours: ImcMessage<{ id: number; inward: number; outward: number }>[];
}

export interface Rating {
  specification: string;
  path: string;
  rating: number;
  value: number | null;
  least: number | null;
  most: number | null;
}

export interface HealthSummary {
  ratings: ImcMessage<Rating>[];
  requests: ImcMessage<{ id: number; rule: string; reactions: string; causes: ImcMessage<Rating>[] }>[];
}

export interface Checklist {
  ready: number;
  items: ImcMessage<{ name: string; state: number; detail: string }>[];
}

export interface FailsafeState {
  acting: string;
  doing: string;
  way_home: number | null;
  needed: number | null;
  rows: ImcMessage<{ name: string; action: number; state: number; reason: string }>[];
}

export type AgreedPart = "chart" | "sheet" | "zones" | "configuration";

/** What one system holds, and whether that agrees with the station. */
export interface Agreement {
  system: number;
  name: string;
  verdict: "unknown" | "agrees" | "disagrees" | "no_digests" | "alone";
  in_touch: boolean;
  detail: string;
  release: string;
  digests: Record<AgreedPart, string> | null;
  differing: AgreedPart[];
  changed_keys: string;
}

/** Each type's fields, with their units and the names of their values. */
export type MessageTypes = Record<string, Record<string, { unit: string; values: Record<string, string> }>>;

export interface KeepOut {
  name: string;
  corners: Place[];
}

/** An operating area with no corners is none. */
export interface ZoneSet {
  area: Place[];
  keep_outs: KeepOut[];
}

export interface ZoneHolder {
  id: number;
  name: string;
  state: "has" | "waiting" | "refused" | "other" | "unable" | "unknown";
  info: string;
}

/** The station's zones, and which boats have them. */
export interface Zones extends ZoneSet {
  digest: string;
  sent: number | null;
  author: string;
  boats: ZoneHolder[];
}

/** The type of a stream's item, by the part of its key before the first slash. */
export interface ItemTypes {
  system: System;
  fish: Fish;
  tag: ListedTag;
  ship: Ship;
  detection: Detection;
  stop: ListeningStop;
  hunts: Hunt[];
  zones: Zones;
  census: Census;
  "census-stops": CensusStop[];
  plan: Plan;
  order: Order;
  abort: Order;
  warning: LogBookLine;
  line: LogBookLine;
  stream: Received<Record<string, unknown>>;
  labels: Record<string, string>;
  picture: { heard: number };
  entity: Entity;
  agreement: Agreement;
  HuntState: Received<HuntState>;
  HearingRange: Received<{ range: number; doubt: number }>;
  HuntTarget: Received<{ tag: string }>;
  MeshStatus: Received<MeshStatus>;
  HealthSummary: Received<HealthSummary>;
  Checklist: Received<Checklist>;
}
