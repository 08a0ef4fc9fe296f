import type { TopicStore } from "./topic_store";

/** The fish's name in the tag sheet, if it has one. */
export const fishName = (store: TopicStore, tag: string): string | undefined =>
  store.get("tag", tag)?.name ?? store.get("fish", tag)?.name;

/** What the page calls a fish. */
export const fishLabel = (store: TopicStore, tag: string): string => fishName(store, tag) ?? `Tag ${tag}`;

/** The latest value that the tag has sent, such as "temperature 8.4 °C". */
export function sensorText(store: TopicStore, tag: string): string | undefined {
  const { quantity, value, unit } = store.get("tag", tag) ?? {};
  return value == null ? undefined : `${quantity} ${Number(value.toPrecision(4))} ${unit ?? ""}`.trim();
}

/** Whether the sheet says that the tag's data are something else than a depth. */
export function sendsNoDepth(store: TopicStore, tag: string): boolean {
  const quantity = store.get("tag", tag)?.quantity;
  return quantity !== undefined && quantity !== "depth";
}

/** The tag, species and release of a fish that the sheet knows. */
export function fishDetails(store: TopicStore, tag: string): string {
  const { species, release } = store.get("tag", tag) ?? {};
  const day = release?.time && release.time < 1e11 ? new Date(release.time * 1000).toISOString().slice(0, 10) : "";
  const released = [day, release?.site ? `at ${release.site}` : ""].filter(Boolean).join(" ");
  return [fishName(store, tag) && tag, species, released && `released ${released}`].filter(Boolean).join(" · ");
}

/** The range at which a quiet boat hears half of the pings, in the default model of hearing. */
const usualHearingRangeM = 430;

/** What a boat has learnt of that range. */
export const hearingRangeOf = (store: TopicStore, boat: number): number =>
  store.get("HearingRange", boat)?.message.fields.range ?? usualHearingRangeM;
