import type { TopicStore } from "./topic_store";

export interface Stream<Fields> {
  /** TYPE/ENTITY/KEY, as the API names it. */
  name: string;
  type: string;
  label: string;
  heard: number;
  fields: Fields;
}

/** The latest messages of one system, with the labels of the entities that sent them. */
export function streamsOf<Fields = { value: number }>(detail: TopicStore, type?: string): Stream<Fields>[] {
  const labels = detail.get("labels") ?? {};
  return detail
    .entries("stream")
    .filter(([, { message }]) => message && (!type || message.type === type))
    .map(([name, { heard, message }]) => ({
      name,
      type: message.type,
      label: labels[message.src_ent] ?? `entity ${message.src_ent}`,
      heard,
      fields: message.fields as Fields,
    }))
    .sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
}
