import type { VNode } from "preact";
import { useState } from "preact/hooks";

import { systemPath, useLoad } from "../data/api";
import { formatTime } from "../data/format";
import type { ImcMessage } from "../data/model";
import { Checkbox } from "../widgets/inputs";
import type { TabProps } from "./tab";

const levels = ["info", "warning", "error", "critical", "debug"];

export function LogBookTab({ system, detail }: TabProps): VNode {
  type Entry = ImcMessage<{ type: number; htime: number; context: string; text: string }>;
  const earlier = useLoad<ImcMessage<{ msg: Entry[] }>>(systemPath(system.name, "log-book"));
  const [onlyWarnings, setOnlyWarnings] = useState(false);
  const fetched = (earlier.data?.fields.msg ?? []).map(({ fields }) => ({
    time: fields.htime,
    level: levels[fields.type] ?? "",
    task: fields.context,
    text: fields.text,
  }));
  const lines = new Map(
    [...fetched, ...detail.all("line")].map((line) => [`${line.time?.toFixed(3)} ${line.text}`, line]),
  );
  return (
    <>
      <Checkbox on={onlyWarnings} set={setOnlyWarnings}>
        Only warnings and errors
      </Checkbox>
      {earlier.error && <p class="quiet">Earlier lines are missing: {earlier.error}</p>}
      <div>
        {[...lines]
          .filter(([, line]) => !onlyWarnings || (line.level !== "info" && line.level !== "debug"))
          .sort((a, b) => b[1].time - a[1].time)
          .map(([key, line]) => (
            <p key={key} class={`log-line ${line.level}`}>
              <time>{formatTime(line.time)}</time> <b>{line.task}</b> {line.text}
            </p>
          ))}
      </div>
    </>
  );
}
