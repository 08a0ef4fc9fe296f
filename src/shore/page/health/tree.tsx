import type { ComponentChildren, VNode } from "preact";

import { threeDigits } from "../data/format";
import { type HealthRow, subjectOf } from "../data/health_report";
import { live } from "../data/live";
import type { Entity, FailsafeState, System } from "../data/model";
import type { Light, Scene } from "../data/scene";
import { streamsOf } from "../data/streams";

export interface Leaf {
  name: string;
  light?: Light;
  text?: string;
  figures?: HealthRow;
  isTask?: boolean;
}

const taskScope = 2;
const lights = {
  boot: "unknown",
  normal: "normal",
  fault: "fault",
  error: "error",
  failure: "error",
  silent: "error",
} as const;

export function Branch(props: {
  name: string;
  count: number;
  isOpen: boolean;
  children: ComponentChildren;
}): VNode | null {
  if (props.count === 0) return null;
  return (
    <details open={props.isOpen} key={String(props.isOpen)}>
      <summary>
        {props.name} <span class="quiet">{props.count}</span>
      </summary>
      {props.children}
    </details>
  );
}

export function branchesOf(scene: Scene, system: System, entities: Entity[], rows: HealthRow[]): [string, Leaf[]][] {
  const statistics = rows.filter((row) => row.type === "Statistics");
  const ratings = scene.store.get("HealthSummary", system.id)?.message.fields.ratings ?? [];
  const tasks = new Set(rows.map((row) => row.task));
  const failsafes = streamsOf<FailsafeState>(live.store(`system/${system.id}`), "FailsafeState")[0]?.fields.rows ?? [];
  return [
    [
      "Failsafes",
      failsafes
        .filter(({ fields }) => fields.state !== 0)
        .map(({ fields }) => ({ name: fields.name, light: "fault", text: fields.reason })),
    ],
    [
      "Out of range",
      ratings.map(({ fields }) => ({
        name: fields.path || fields.specification,
        light: fields.rating === 1 ? "unknown" : "fault",
        text:
          fields.rating === 1
            ? "not known"
            : `${threeDigits(fields.value)} is ${fields.rating === 2 ? `under ${threeDigits(fields.least)}` : `over ${threeDigits(fields.most)}`}`,
      })),
    ],
    [
      "Host",
      statistics.filter((row) => row.scope !== taskScope).map((row) => ({ name: subjectOf(row), figures: row })),
    ],
    [
      "Tasks",
      entities
        .sort((a, b) => a.label.localeCompare(b.label))
        .map(({ label, state, description }) => ({
          name: label,
          light: lights[state],
          text: state === "silent" ? "silent" : description,
          figures: statistics.find((row) => row.scope === taskScope && row.subject === label),
          isTask: rows.length === 0 || tasks.has(label),
        })),
    ],
    [
      "Connections",
      rows.filter((row) => row.type === "ConnectionStatistics").map((row) => ({ name: subjectOf(row), figures: row })),
    ],
  ];
}
