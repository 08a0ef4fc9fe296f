import type { VNode } from "preact";
import { useState } from "preact/hooks";

import { systemPath, useLoad } from "../data/api";
import { live, wereAccepted } from "../data/live";
import type { ImcMessage, MessageTypes } from "../data/model";
import { type ParameterForm, valueIn } from "../data/parameter_form";
import { streamsOf } from "../data/streams";
import { Lamp, LoadStatus } from "../widgets/indicators";
import { Checkbox, Field } from "../widgets/inputs";
import { dateOf, Downloads, type Log, titleOf } from "../widgets/log_files";
import { Stale } from "../widgets/stale";
import type { TabProps } from "./tab";

/** The operations of LoggingControl that only the logger sends: STARTED, STOPPED and CURRENT_NAME. */
const loggersOps = [1, 3, 5];

function RecordedTypes({ scene, system, task }: TabProps & { task: string }): VNode {
  const form = useLoad<ParameterForm>(systemPath(system.name, "parameters", task));
  const known = Object.keys(useLoad<MessageTypes>("/api/types").data ?? {}).sort();
  const [edited, setEdited] = useState<string[]>();
  const [filter, setFilter] = useState("");
  const [saves, setSaves] = useState(false);
  // An empty list makes the boat record every type, including those that the station does not know.
  const recorded = valueIn(form.data, "Transports").split(/,\s*/).filter(Boolean);
  const types = edited ?? (recorded.length === 0 ? known : recorded);
  const isAll = known.every((type) => types.includes(type));
  const apply = async (): Promise<void> => {
    const values = { Transports: isAll ? "" : types.join(", ") };
    if (wereAccepted(await live.order(system.name, "set", { task, values, save: saves }))) setEdited(undefined);
    form.reload();
  };
  const isKnown = form.data !== undefined && known.length > 0;
  return (
    <details>
      <summary>Types: {!isKnown ? "…" : isAll ? "all" : `${types.length} chosen`}</summary>
      {form.error && <LoadStatus of={form} />}
      <fieldset class="stack" disabled={!scene.mayCommand || !isKnown}>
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
              <Checkbox
                key={type}
                on={isKnown && types.includes(type)}
                set={(on) => setEdited(on ? [...types, type] : types.filter((each) => each !== type))}
              >
                {type}
              </Checkbox>
            ))}
        </div>
        <small>Detections are always recorded.</small>
        <div class="row even">
          <button disabled={isAll} onClick={() => setEdited(known)}>
            Choose all
          </button>
          <button disabled={types.length === 0} onClick={() => setEdited([])}>
            Choose none
          </button>
        </div>
        <div class="row even">
          <Checkbox on={saves} set={setSaves}>
            Keep after a restart
          </Checkbox>
          <button class="primary" disabled={(!edited && !saves) || types.length === 0} onClick={() => void apply()}>
            Record these
          </button>
        </div>
      </fieldset>
    </details>
  );
}

export function RecordingTab(props: TabProps): VNode {
  const { scene, system, detail } = props;
  const state = useLoad<ImcMessage<{ name: string }>>(systemPath(system.name, "recording"), 5);
  const fetching = useLoad<ImcMessage<{ info: string }>>(system.link && systemPath(system.name, "fetch"), 2);
  const logs = useLoad<Log[]>("/api/logs", 4).data?.filter((log) => log.system === system.name) ?? [];
  const [label, setLabel] = useState("");
  const name = state.data?.fields.name;
  // Other tasks send this type too, to ask for a new log.
  const logger = streamsOf<{ op: number }>(detail, "LoggingControl").find(({ fields }) =>
    loggersOps.includes(fields.op),
  );
  const give =
    (order: string, details = {}) =>
    (): void =>
      void live.order(system.name, order, details).then(state.reload);
  return (
    <>
      <LoadStatus of={state} />
      {state.data && (
        <div role="status">
          <Stale when={state.isStale}>
            <Lamp light={name ? "normal" : "fault"} />
          </Stale>{" "}
          {name ? (
            <>
              Recording to <b>{name}</b>
            </>
          ) : (
            "Not recording"
          )}
        </div>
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
      {logger && detail.get("labels") && <RecordedTypes {...props} task={logger.label} />}
      <h2>Logs on the station</h2>
      {system.link && <p class="quiet">Over the link: {fetching.error ?? fetching.data?.fields.info ?? "…"}</p>}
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
