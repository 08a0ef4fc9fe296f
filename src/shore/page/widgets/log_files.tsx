import type { VNode } from "preact";

import { withSiPrefix } from "../data/format";

export interface Log {
  system: string;
  day: string;
  log: string;
  files: Record<string, number>;
}

export const pathOf = (...parts: string[]): string => parts.map(encodeURIComponent).join("/");
export const dateOf = (day: string): string => day.replace(/(....)(..)(..)/, "$1-$2-$3");
export const titleOf = (log: string): string => log.replace(/^(\d\d)(\d\d)(\d\d)_?/, "$1:$2:$3 ").trim();

export function Downloads({ log }: { log: Log }): VNode {
  return (
    <span class="downloads">
      {Object.entries(log.files).map(([name, bytes]) => (
        <a key={name} href={`/api/logs/${pathOf(log.system, log.day, log.log, name)}`} download>
          {name}
          {name.startsWith("Data") && ` (${withSiPrefix(bytes, "B")})`}
        </a>
      ))}
    </span>
  );
}
