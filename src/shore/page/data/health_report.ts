import { request, systemPath } from "./api";
import { threeDigits } from "./format";
import type { ImcMessage } from "./model";

/** A row of a HealthReport: Statistics, ConnectionStatistics or TaskFlow. Each has only its own fields. */
export interface HealthRow {
  type: string;
  time: number;
  system: string;
  scope?: number;
  subject?: string;
  publisher?: string;
  subscriber?: string;
  messageType?: string;
  values?: ImcMessage<{ quantity: number; mean: number | null; maximum: number | null }>[];
  task?: string;
  state?: number;
  active?: number;
  publications?: string;
  connections?: string;
}

type Report = ImcMessage<{ next: number; system: string; time: number; rows: ImcMessage<HealthRow>[] }>;

/** Fetches all pages of one topic of the HealthReport. */
export async function healthRows(system: string, topic: string, signal: AbortSignal, since = 0): Promise<HealthRow[]> {
  const rows: HealthRow[] = [];
  for (let page = 0, count = 0; count === 0 || (page !== 0 && count < 500); ++count) {
    const { fields } = await request<Report>(
      `${systemPath(system, "health", topic)}?page=${page}&since=${since}`,
      "GET",
      undefined,
      signal,
    );
    for (const row of fields.rows)
      rows.push({
        ...row.fields,
        messageType: row.fields.type,
        type: row.type,
        time: fields.time,
        system: fields.system,
      });
    page = fields.next;
  }
  return rows;
}

export function subjectOf(row: HealthRow): string {
  return row.subject ?? `${row.publisher} → ${row.messageType}${row.subscriber ? ` → ${row.subscriber}` : ""}`;
}

const units: [suffix: string, unit: string][] = [
  ["_bytes_per_s", "B/s"],
  ["bytes_per_s", "B/s"],
  ["_per_s", "/s"],
  ["_percent", "%"],
  ["_mib", "MiB"],
  ["_hz", "Hz"],
  ["_c", "°C"],
  ["_s", "s"],
];

/** A quantity's name ends in its unit. */
export function quantityParts(name: string): { label: string; unit: string } {
  const [suffix, unit] = units.find(([end]) => name.endsWith(end)) ?? ["", ""];
  return { label: name.slice(0, name.length - suffix.length).replace(/_/g, " "), unit };
}

export function figureText(name: string, value: number | null): string {
  const { label, unit } = quantityParts(name);
  const isShort = unit === "s" && value !== null && Math.abs(value) < 1;
  return `${label} ${threeDigits(isShort ? value * 1000 : value)} ${isShort ? "ms" : unit}`.trim();
}
