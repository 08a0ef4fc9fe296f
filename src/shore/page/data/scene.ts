import { formatDuration } from "./format";
import { huntStateOf } from "./hunts";
import type { System } from "./model";
import type { Recording } from "./recording";
import { isStale } from "./staleness";
import { fishName } from "./tags";
import type { TopicStore } from "./topic_store";

/** What the map and the lists show: the fleet now, or at some time in a recording. */
export interface Scene {
  store: TopicStore;
  now: number;
  isLive: boolean;
  recording?: Recording;
  mayCommand: boolean;
  selected?: System;
  select: (id?: number) => void;
}

export type Light = "normal" | "fault" | "error" | "unknown";

const huntPhases = [
  "Hunting",
  "Heading for the area",
  "Searching",
  "In contact with",
  "Following",
  "Has lost",
  "Hunt ended",
];

const censusPhases = [
  "Taking a census",
  "Heading for the area",
  "Searching",
  "Closing in on",
  "Locating",
  "Has lost",
  "Census ended",
];

/** A few words on what a system is doing. */
export function activityOf(system: System, store: TopicStore): string {
  const { helm, plan } = system;
  if (system.heard === null) return "Not heard from yet";
  if (system.kind !== "boat") return system.kind === "station" ? "Shore station" : "Mesh node";
  if (!helm && !plan) return "Its state is not known";
  if (system.armed === false) return "Disarmed";
  if (helm?.rank.startsWith("operator")) return system.pilot ? `Steered by ${system.pilot}` : "Steered by hand";
  if (helm && helm.rank !== "plan" && helm.rank !== "nobody") return `${helm.holder}: ${helm.reason}`;
  if (!plan?.running) return plan?.outcome === "success" ? "Plan done, drifting" : helm ? "Armed, drifting" : "Idle";
  const hunt = huntStateOf(store, system);
  const phases = plan.maneuver === "Census" ? censusPhases : huntPhases;
  if (hunt?.phase === 2) return `Searching, ${hunt.covered} % covered`;
  if (hunt) {
    // The tag's full name comes in a separate message, which may still describe the previous target.
    const target = store.get("HuntTarget", system.id)?.message.fields.tag;
    const tag = target?.endsWith(`-${hunt.tag}`) ? target : hunt.tag;
    return `${phases[hunt.phase]}${hunt.phase >= 3 && hunt.phase <= 5 ? ` ${fishName(store, String(tag)) ?? `tag ${tag}`}` : ""}`;
  }
  if (plan.id === "sk") return "Holding position";
  return `${plan.id === "go" ? "Under way" : `Sailing “${plan.id}”`}${plan.left_s ? `, ${formatDuration(plan.left_s)} left` : ""}`;
}

export function lightOf(system: System, now: number): { light: Light; why: string } {
  if (system.heard === null) return { light: "unknown", why: "not heard from yet" };
  if (isStale(system, system.heard, now))
    return { light: "error", why: `silent for ${formatDuration(now - system.heard)}` };
  return { light: system.health.state, why: system.health.cause };
}
