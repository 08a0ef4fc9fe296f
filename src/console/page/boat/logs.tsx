import type { VNode } from "preact";
import { useState } from "preact/hooks";

import { systemPath, useLoad } from "../api";
import { clock } from "../format";
import { live, wereAccepted } from "../live";
import type { Nested, Types } from "../model";
import { dateOf, Downloads, type Log, titleOf } from "../views/replay";
import { Check, Field, Lamp, Progress } from "../widgets";
import type { TabProps } from "./panel";
import { type Form, valueIn } from "./parameters";
import { streamsOf } from "./streams";

const levels = ["info", "warning", "error", "critical", "debug"];

export function LogBookTab({ system, detail }: TabProps): VNode {
  type Entry = Nested<{ type: number; htime: number; context: string; text: string }>;
  const earlier = useLoad<Nested<{ msg: Entry[] }>>(systemPath(system.name, "log-book"));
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
      <Check on={onlyWarnings} set={setOnlyWarnings}>
        Only warnings and errors
      </Check>
      {earlier.error && <p class="quiet">Earlier lines are missing: {earlier.error}</p>}
      <div>
        {[...lines]
          .filter(([, line]) => !onlyWarnings || (line.level !== "info" && line.level !== "debug"))
          .sort((a, b) => b[1].time - a[1].time)
          .map(([key, line]) => (
            <p key={key} class={`log-line ${line.level}`}>
              <time>{clock(line.time)}</time> <b>{line.task}</b> {line.text}
            </p>
          ))}
      </div>
    </>
  );
}

function RecordedTypes({ scene, system, task }: TabProps & { task: string }): VNode {
  const form = useLoad<Form>(systemPath(system.name, "parameters", task));
  const known = Object.keys(useLoad<Types>("/api/types").data ?? {}).sort();
  const [edited, setEdited] = useState<string[]>();
  const [filter, setFilter] = useState("");
  const types = edited ?? valueIn(form.data, "Transports").split(/,\s*/).filter(Boolean);
  const apply = async (): Promise<void> => {
    if (wereAccepted(await live.order(system.name, "set", { task, values: { Transports: types.join(", ") } })))
      setEdited(undefined);
    form.reload();
  };
  return (
    <details>
      <summary>Types: {!form.data ? "…" : types.length === 0 ? "all" : `${types.length} chosen`}</summary>
      <fieldset class="stack" disabled={!scene.mayCommand || !form.data}>
        <input
          type="search"
          placeholder="Filter"
          aria-label="Filter the types"
          onInput={(event) => setFilter(event.currentTarget.value.toLowerCase())}
        />
        <div class="scroll">
          {known
            .filter((type) => type.toLowerCase().includes(filter))
            .map((type) => (
              <Check
                key={type}
                on={types.includes(type)}
                set={(on) => setEdited(on ? [...types, type] : types.filter((each) => each !== type))}
              >
                {type}
              </Check>
            ))}
        </div>
        <div class="row even">
          <button disabled={types.length === 0} onClick={() => setEdited([])}>
            Choose all
          </button>
          <button class="primary" disabled={!edited} onClick={() => void apply()}>
            Record these
          </button>
        </div>
      </fieldset>
    </details>
  );
}

export function RecordingTab(props: TabProps): VNode {
  const { scene, system, detail } = props;
  const state = useLoad<Nested<{ name: string }>>(systemPath(system.name, "recording"), 5);
  const fetching = useLoad<Nested<{ info: string }>>(system.link && systemPath(system.name, "fetch"), 2);
  const logs = useLoad<Log[]>("/api/logs", 4).data?.filter((log) => log.system === system.name) ?? [];
  const [label, setLabel] = useState("");
  const name = state.data?.fields.name;
  const logger = streamsOf(detail, "LoggingControl")[0]?.label;
  const give =
    (order: string, details = {}) =>
    (): void =>
      void live.order(system.name, order, details).then(state.reload);
  return (
    <>
      <Progress of={state} />
      {state.data && (
        <p role="status">
          <Lamp light={name ? "normal" : "fault"} />{" "}
          {name ? (
            <>
              Recording to <b>{name}</b>
            </>
          ) : (
            "Not recording"
          )}
        </p>
      )}
      {scene.mayCommand && (
        <>
          <Field label="Label of a new log" value={label} set={setLabel} />
          <div class="row even">
            <button disabled={!name} onClick={give("stop-log")}>
              Stop recording
            </button>
            <button class="primary" onClick={give("start-log", { label })}>
              Start a new log
            </button>
          </div>
        </>
      )}
      {logger && <RecordedTypes {...props} task={logger} />}
      <h2>Logs on the station</h2>
      {system.link && <p class="quiet">Over the link: {fetching.data?.fields.info ?? "…"}</p>}
      {system.link && scene.mayCommand && (
        <div class="row even">
          <button onClick={give("fetch-logs", { stop: true })}>Stop fetching</button>
          <button onClick={give("fetch-logs")}>Fetch its logs</button>
        </div>
      )}
      {logs.slice(0, 100).map((log) => (
        <div key={log.day + log.log} class="line">
          <b>
            {dateOf(log.day)} {titleOf(log.log)}
          </b>
          <Downloads log={log} />
        </div>
      ))}
    </>
  );
}
