import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";

import { useLoad } from "../data/api";
import { formatTime } from "../data/format";
import { figureText, healthRows, subjectOf } from "../data/health_report";
import { live, useTopic } from "../data/live";
import type { MessageTypes, System } from "../data/model";
import { type Light, lightOf, type Scene } from "../data/scene";
import { isStale } from "../data/staleness";
import { Forget } from "../widgets/forget";
import { Lamp, LoadStatus } from "../widgets/indicators";
import { Checkbox } from "../widgets/inputs";
import { Stale } from "../widgets/stale";
import { Flow } from "./flow";
import { Graph, type GraphSubject } from "./graph";
import { Branch, branchesOf, type Leaf } from "./tree";

const cpuPercent = 0;

export function HealthView({ scene, startsFaulty }: { scene: Scene; startsFaulty: boolean }): VNode {
  const [filter, setFilter] = useState("");
  const [onlyFaulty, setOnlyFaulty] = useState(startsFaulty);
  const [graphed, setGraphed] = useState<GraphSubject>({
    subject: "cpu",
    scope: 0,
    quantity: cpuPercent,
    name: "cpu_percent",
  });
  const entities = useTopic("health").all("entity");
  const names = useLoad<MessageTypes>("/api/types").data?.Statistic?.quantity?.values ?? {};
  const systems = scene.store.systems();
  const chosen = scene.selected ?? systems.find((system) => system.heard !== null);
  const status = useLoad(chosen && `status of ${chosen.name}`, 3, (signal) =>
    healthRows(chosen?.name ?? "", "status", signal),
  );
  const connections = useLoad(chosen && `connections of ${chosen.name}`, 10, (signal) =>
    healthRows(chosen?.name ?? "", "connections", signal),
  );
  useTopic(`system/${chosen?.id}`);
  const opened = useRef<HTMLDivElement>(null);
  useEffect(() => opened.current?.scrollIntoView({ block: "nearest" }), []);
  const isSifting = onlyFaulty || filter.trim() !== "";

  const leaf = (system: System, { name, light, text, figures, isTask }: Leaf): VNode => (
    <div key={name} class="leaf">
      {light ? <Lamp light={light} /> : <span class="lamp none" />}
      <div class="grow">
        <b>{name}</b> <span class={light === "normal" ? "quiet" : ""}>{text}</span>
        <div class={`figures ${(figures?.type === "Statistics" ? status : connections).isStale ? "stale" : ""}`}>
          {figures?.values
            ?.filter(({ fields }) => filter || !isTask || fields.mean || fields.quantity === cpuPercent)
            .map(({ fields: { quantity, mean } }) => (
              <button
                key={quantity}
                class="chip"
                title="Show its graph"
                aria-pressed={graphed.subject === subjectOf(figures) && graphed.quantity === quantity}
                onClick={() =>
                  setGraphed({
                    subject: subjectOf(figures),
                    scope: figures.scope,
                    quantity,
                    name: names[quantity] ?? "",
                  })
                }
              >
                {figureText(names[quantity] ?? "", mean)}
              </button>
            ))}
        </div>
      </div>
      {isTask && scene.mayCommand && (
        <button
          class="small"
          aria-label={`Restart ${name}`}
          onClick={() => void live.order(system.name, "task", { action: "restart", task: name })}
        >
          Restart
        </button>
      )}
    </div>
  );

  const trunk = (system: System): VNode | null => {
    const isChosen = system.id === chosen?.id;
    const { light, why } = lightOf(system, scene.now);
    const isFaulty = (shown?: Light): boolean => shown === "fault" || shown === "error";
    const passes = (each: Leaf): boolean =>
      (!onlyFaulty || isFaulty(each.light)) &&
      `${system.name} ${each.name} ${each.text ?? ""}`.toLowerCase().includes(filter.trim().toLowerCase());
    const rows = isChosen ? [...(status.data ?? []), ...(connections.data ?? [])] : [];
    const own = isChosen || isSifting ? entities.filter((entity) => entity.system === system.id) : [];
    const branches = (isChosen || isSifting ? branchesOf(scene, system, own, rows) : []).map(([name, leaves]) => ({
      name,
      leaves: leaves.filter(passes),
    }));
    if (isSifting && !passes({ name: "", light }) && branches.every(({ leaves }) => leaves.length === 0)) return null;
    return (
      <div key={system.id} class="trunk">
        <div class="row" ref={isChosen ? opened : undefined}>
          <button class="plain head" aria-expanded={isChosen} onClick={() => scene.select(system.id)}>
            <Lamp light={light} />
            <b>{system.name}</b>
            <span class={isFaulty(light) ? "warn" : "quiet"}>
              {why || (light === "normal" && !live.isCutOff() ? "all well" : "its health is not known")}
            </span>
          </button>
          <Forget scene={scene} system={system} />
        </div>
        {isChosen && (status.error || status.isStale) && <LoadStatus of={status} />}
        <Stale when={isStale(system, system.heard, scene.now) || light === "unknown"}>
          {branches.map(({ name, leaves }) => (
            <Branch key={name} name={name} count={leaves.length} isOpen={isSifting || name !== "Connections"}>
              {leaves.slice(0, 300).map((each) => leaf(system, each))}
            </Branch>
          ))}
        </Stale>
      </div>
    );
  };

  const trunks = systems.map(trunk).filter(Boolean);
  const warnings = scene.store.all("warning").sort((a, b) => b.heard - a.heard);
  return (
    <div class="sheet columns health">
      <section class="card tree" aria-label="Health tree">
        <div class="row">
          <input
            class="grow"
            type="search"
            placeholder="Filter"
            aria-label="Filter"
            value={filter}
            onInput={(event) => setFilter(event.currentTarget.value)}
          />
          <Checkbox on={onlyFaulty} set={setOnlyFaulty}>
            Only faulty
          </Checkbox>
        </div>
        <div class="scroll">
          {trunks.length > 0 ? trunks : <p class="quiet">{filter ? "Nothing fits." : "Nothing is faulty."}</p>}
        </div>
      </section>
      <div class="stack">
        {chosen && (
          <Stale when={isStale(chosen, chosen.heard, scene.now)}>
            <Graph
              key={chosen.id}
              system={chosen}
              of={graphed}
              source={graphed.scope === undefined ? connections : status}
            />
            <Flow system={chosen.name} />
          </Stale>
        )}
        <section class="card">
          <h2>Latest warnings</h2>
          {warnings.length === 0 && <p class="quiet">There have been none.</p>}
          {warnings.slice(0, 30).map((line, index) => (
            <p key={index} class={`log-line ${line.level}`}>
              <time>{formatTime(line.heard)}</time> <b>{scene.store.get("system", line.system)?.name}</b> {line.task}:{" "}
              {line.text}
            </p>
          ))}
        </section>
      </div>
    </div>
  );
}
