import type { VNode } from "preact";
import { useState } from "preact/hooks";

import { systemPath, useLoad } from "../data/api";
import { healthRows } from "../data/health_report";
import { live, wereAccepted } from "../data/live";
import type { ParameterDeclaration, ParameterForm } from "../data/parameter_form";
import { LoadStatus } from "../widgets/indicators";
import { Checkbox, NumberHint, parseNumber, Select } from "../widgets/inputs";
import type { TabProps } from "./tab";

const [restarts, never] = [1, 2];
const commonKeys = ["Entity Label", "Debug Level", "Execution Priority"];
const isNumber = (key: ParameterDeclaration): boolean => key.type === "real" || key.type === "integer";

function Input({
  of: key,
  value,
  set,
}: {
  of: ParameterDeclaration;
  value: string;
  set: (text: string) => void;
}): VNode {
  const choices =
    key.type === "boolean"
      ? ["true", "false"]
      : key.type.startsWith("list:")
        ? []
        : key.choices.split(", ").filter(Boolean);
  const shared = { "aria-label": key.name, disabled: key.change === never, value };
  const hints = [
    key.about,
    key.least !== null && `at least ${key.least}`,
    key.most !== null && `at most ${key.most}`,
    key.initial && key.initial.length < 30 && `by default ${key.initial}`,
    key.change === restarts && "the task restarts",
    key.change === never && "set only in its .ini file",
  ];
  return (
    <label class={`field ${value === key.value ? "" : "changed"}`}>
      <span>
        {key.name}
        {key.unit && `, ${key.unit}`}
      </span>
      {choices.length > 0 ? (
        <select {...shared} onChange={(event) => set(event.currentTarget.value)}>
          {[...new Set([...choices, value])].map((choice) => (
            <option key={choice} value={choice}>
              {choice}
            </option>
          ))}
        </select>
      ) : (
        <input
          {...shared}
          inputMode={isNumber(key) && (key.least ?? -1) >= 0 ? "decimal" : "text"}
          onInput={(event) => set(event.currentTarget.value)}
        />
      )}
      {isNumber(key) && <NumberHint text={value} />}
      <small>{hints.filter(Boolean).join(" · ")}</small>
    </label>
  );
}

function TaskForm({ scene, system, task }: TabProps & { task: string }): VNode {
  const form = useLoad<ParameterForm>(systemPath(system.name, "parameters", task));
  const [edits, setEdits] = useState<Record<string, string>>({});
  const [saves, setSaves] = useState(false);
  const [applied, setApplied] = useState<string[]>([]);
  const [marks, setMarks] = useState<Record<string, boolean>>({});
  const rank = (key: ParameterDeclaration): number =>
    key.for_operators ? 0 : key.change === never ? 3 : commonKeys.includes(key.name) ? 2 : 1;
  const keys = (form.data?.fields.parameters ?? []).map(({ fields }) => fields).sort((a, b) => rank(a) - rank(b));
  const textOf = (key: ParameterDeclaration): string => edits[key.name] ?? key.value;
  const isChanged = (key: ParameterDeclaration): boolean => textOf(key) !== key.value;
  // The boat saves only the keys that are sent: by default the edited ones, or else those that were last applied.
  const offered = Object.keys(edits).length > 0 ? Object.keys(edits) : applied;
  const isSent = (key: ParameterDeclaration): boolean =>
    isChanged(key) || (saves && (marks[key.name] ?? offered.includes(key.name)));
  const sent = keys.filter(isSent);
  const submit = async (event: Event): Promise<void> => {
    event.preventDefault();
    const values = Object.fromEntries(
      sent.map((key) => [
        key.name,
        isChanged(key) && isNumber(key) && textOf(key).trim() ? parseNumber(textOf(key)) : textOf(key),
      ]),
    );
    if (wereAccepted(await live.order(system.name, "set", { task, values, save: saves }))) {
      setApplied(saves ? [] : Object.keys(values));
      setEdits({});
      setMarks({});
      setSaves(false);
    }
    form.reload();
  };
  return (
    <form class="stack" onSubmit={(event) => void submit(event)}>
      <LoadStatus of={form} />
      <fieldset class="stack" disabled={!scene.mayCommand}>
        {keys.map((key) => (
          <div key={key.name} class="key">
            <Input of={key} value={textOf(key)} set={(text) => setEdits({ ...edits, [key.name]: text })} />
            {saves && key.change !== never && (
              <fieldset disabled={isChanged(key)}>
                <Checkbox on={isSent(key)} set={(on) => setMarks({ ...marks, [key.name]: on })}>
                  Keep this value
                </Checkbox>
              </fieldset>
            )}
          </div>
        ))}
      </fieldset>
      {scene.mayCommand && form.data && (
        <div class="row sticky">
          <div class="grow">
            <Checkbox on={saves} set={setSaves}>
              Keep after a restart
            </Checkbox>
            {saves && <small>{sent.map(({ name }) => name).join(", ") || "Tick the values to keep."}</small>}
          </div>
          <button class="primary" disabled={sent.length === 0}>
            Apply
          </button>
        </div>
      )}
    </form>
  );
}

export function ParametersTab(props: TabProps): VNode {
  const [task, setTask] = useState("");
  // Some entities are only parts of a task, and have no keys of their own.
  const status = useLoad(`tasks of ${props.system.name}`, 0, (signal) =>
    healthRows(props.system.name, "status", signal),
  );
  const labels = status.data?.flatMap((row) => row.task ?? []) ?? Object.values(props.detail.get("labels") ?? {});
  const tasks = labels.sort();
  return (
    <>
      <Select
        label="Task"
        value={task}
        set={setTask}
        options={["", ...tasks]}
        textOf={(name) => name || "Choose one…"}
      />
      {task && <TaskForm key={task} {...props} task={task} />}
    </>
  );
}
