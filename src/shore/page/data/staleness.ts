import type { System } from "./model";

/** Whether data from that time is out of date. A mesh node gets longer, since it reports only every ten seconds. */
export function isStale(system: System, heard: number | null | undefined, now: number): boolean {
  return heard == null || now - heard > (system.kind === "boat" ? 6 : 25);
}

/** The station's link task reports on each peer every second. */
export const linkIsStale = (system: System, now: number): boolean => now - (system.link?.heard ?? 0) > 6;
