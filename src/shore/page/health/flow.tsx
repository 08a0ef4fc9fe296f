import type { VNode } from "preact";
import { useState } from "preact/hooks";

import { useLoad } from "../data/api";
import { healthRows } from "../data/health_report";
import { LoadStatus } from "../widgets/indicators";
import { Select } from "../widgets/inputs";

interface Connection {
  from: string;
  type: string;
  to: string;
}

const listOf = (text = ""): string[] =>
  text
    .split(",")
    .map((item) => item.trim())
    .filter(Boolean);

function Neighbours(props: { connections: Connection[]; end: "from" | "to"; choose: (task: string) => void }): VNode {
  const { connections, end, choose } = props;
  const tasks = [...new Set(connections.map((connection) => connection[end]))].sort();
  return (
    <div class={`neighbours ${end}`}>
      {tasks.map((task) => (
        <div key={task}>
          <button class="small" onClick={() => choose(task)}>
            {task}
          </button>
          <small>{connections.flatMap((each) => (each[end] === task ? [each.type] : [])).join(", ")}</small>
        </div>
      ))}
    </div>
  );
}

/** Shows a task between its publishers and its subscribers. A click on one of them puts that in the middle. */
export function Flow({ system }: { system: string }): VNode {
  const flow = useLoad(`flow of ${system}`, 5, (signal) => healthRows(system, "flow", signal));
  const [wanted, choose] = useState("Navigation");
  const rows = (flow.data ?? []).filter((row) => row.type === "TaskFlow");
  const connections = rows.flatMap((row) =>
    listOf(row.connections).map((item): Connection => {
      const cut = item.lastIndexOf("/");
      return { from: item.slice(0, cut), type: item.slice(cut + 1), to: row.task ?? "" };
    }),
  );
  const chosen = rows.find((row) => row.task === wanted) ?? rows[0];
  const task = chosen?.task ?? "";
  return (
    <section class="card" aria-label="Data flow">
      <div class="row">
        <h2 class="grow">Data flow of {system}</h2>
        <Select label="Task" value={task} set={choose} options={rows.map((row) => row.task ?? "").sort()} />
      </div>
      <LoadStatus of={flow} />
      {chosen && (
        <div class={`flow ${flow.isStale ? "stale" : ""}`}>
          <Neighbours connections={connections.filter((each) => each.to === task)} end="from" choose={choose} />
          <div class="middle">
            <b>{task}</b>
            <small>
              {["running", "failed", "stopped", "hung"][chosen.state ?? 0]}, {chosen.active ? "active" : "idle"}
            </small>
          </div>
          <Neighbours connections={connections.filter((each) => each.from === task)} end="to" choose={choose} />
        </div>
      )}
      {chosen && <p class="quiet">It publishes {listOf(chosen.publications).join(", ") || "nothing"}.</p>}
    </section>
  );
}
