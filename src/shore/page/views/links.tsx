import type { VNode } from "preact";
import { useState } from "preact/hooks";

import { systemPath, useLoad } from "../api";
import { clock, fixed, isStale, linkIsStale, scaled, span } from "../format";
import { live, useTopic, wereAccepted } from "../live";
import type { Nested, System } from "../model";
import { Plot, type Series } from "../plot";
import type { Scene } from "../scene";
import { Stale } from "../stale";
import { Check, Lamp, Progress, Swatch } from "../widgets";

function Head({ words, numbers }: { words: string[]; numbers: string[] }): VNode {
  return (
    <thead>
      <tr>
        {[...words, ...numbers].map((name) => (
          <th key={name} class={numbers.includes(name) ? "number" : ""}>
            {name}
          </th>
        ))}
      </tr>
    </thead>
  );
}

interface Queue {
  type: string;
  rule: string;
  waiting: number;
  sent: number;
  replaced: number;
  dropped: number;
  expired: number;
  failed: number;
}

function Queues({ from, to, mayCommand }: { from: string; to: string; mayCommand: boolean }): VNode {
  const status = useLoad<Nested<{ queues: Nested<Queue>[]; refused: string }>>(
    `${systemPath(from, "links")}?peer=${encodeURIComponent(to)}`,
    3,
  );
  const priorityOf = (queue: Queue): number => Number(/priority (\d+)/.exec(queue.rule)?.[1] ?? 0);
  const queues = (status.data?.fields.queues ?? []).map(({ fields }) => fields).filter((queue) => queue.rule);
  const refused = status.data?.fields.refused.split(";").filter((item) => item && !item.endsWith("=0")) ?? [];
  const [saves, setSaves] = useState(false);
  // After each refusal the field is made anew, so that a refused priority does not stay in it.
  const [refusals, setRefusals] = useState<Record<string, number>>({});
  const setRule = (type: string, rule: string): void =>
    void live.order(from, "link-rule", { peer: to, type, rule, save: saves }).then((orders) => {
      if (!wereAccepted(orders)) setRefusals((counts) => ({ ...counts, [type]: (counts[type] ?? 0) + 1 }));
      status.reload();
    });
  return (
    <section class="card" aria-label={`From ${from}`}>
      <div class="row">
        <h2 class="grow">
          {from} → {to}
        </h2>
        {mayCommand && (
          <Check on={saves} set={setSaves}>
            Keep after a restart
          </Check>
        )}
      </div>
      <Progress of={status} />
      <table class={status.isStale ? "stale" : ""}>
        <Head words={["Type", "Priority"]} numbers={["Waiting", "Sent", "Replaced", "Dropped"]} />
        <tbody>
          {queues
            .sort((a, b) => a.type.localeCompare(b.type))
            .map((queue) => {
              const dropped = queue.dropped + queue.expired + queue.failed;
              return (
                <tr key={queue.type}>
                  <td>
                    {queue.type}
                    <small>{queue.rule.replace(/^priority \d+, /, "")}</small>
                  </td>
                  <td class="rule">
                    <input
                      key={`${priorityOf(queue)} ${refusals[queue.type]}`}
                      class="priority"
                      inputMode="numeric"
                      aria-label={`Priority of ${queue.type}`}
                      title="0 to 100; empty gives the usual rule back"
                      disabled={!mayCommand}
                      defaultValue={String(priorityOf(queue))}
                      onChange={({ currentTarget: { value } }) => setRule(queue.type, value && `priority ${value}`)}
                    />
                    {saves && (
                      <button
                        class="small"
                        aria-label={`Keep ${queue.type}`}
                        onClick={() => setRule(queue.type, `priority ${priorityOf(queue)}`)}
                      >
                        Keep
                      </button>
                    )}
                  </td>
                  <td class="number">{queue.waiting}</td>
                  <td class="number">{queue.sent}</td>
                  <td class="number">{queue.replaced}</td>
                  <td
                    class={`number ${dropped > 0 ? "warn" : ""}`}
                    title={`${queue.expired} expired, ${queue.failed} failed`}
                  >
                    {dropped}
                  </td>
                </tr>
              );
            })}
        </tbody>
      </table>
      {refused.length > 0 && (
        <p class="quiet">
          Refused by {from}: {refused.join(", ")}
        </p>
      )}
    </section>
  );
}

function Rate({ station, peer }: { station: System; peer: System }): VNode {
  const streams = useTopic(`system/${station.id}`).entries("stream");
  const stream = streams.find(([name]) => name.startsWith("LinkState/") && name.endsWith(`/${peer.id}`))?.[0];
  const sent = useLoad<Series>(stream && `${systemPath(station.name, "series")}?stream=${stream}&field=rate`, 2);
  return (
    <section class="card">
      <h2>Estimated rate towards {peer.name}</h2>
      <Stale when={sent.isStale || linkIsStale(peer, live.now()) || !peer.link?.path}>
        {sent.data && <Plot series={sent.data} label="bit/s" />}
      </Stale>
    </section>
  );
}

function Traffic({ peer }: { peer: string }): VNode {
  const log = useLoad<string>("/api/traffic", 3);
  const rows = (log.data ?? "").split("\n").map((line) => line.split(","));
  return (
    <section class="card">
      <div class="row">
        <h2 class="grow">Traffic log</h2>
        <a href="/api/traffic" download="link-traffic.csv">
          Its end as CSV
        </a>
      </div>
      <Progress of={log} />
      <div class="scroll">
        <table aria-label="Traffic log">
          <tbody>
            {rows
              .filter((row) => row[2] === peer)
              .reverse()
              .slice(0, 100)
              .map(([time, , , direction, type, bytes], index) => (
                <tr key={index}>
                  <td>{clock(Number(time))}</td>
                  <td>{direction === "in" ? "← in" : "→ out"}</td>
                  <td>{type}</td>
                  <td class="number">{bytes} B</td>
                </tr>
              ))}
          </tbody>
        </table>
      </div>
    </section>
  );
}

export function LinksView({ scene, station }: { scene: Scene; station: string }): VNode {
  const [chosenId, choose] = useState(scene.selected?.id);
  const peers = scene.board.systems().filter((system) => system.link);
  const chosen = peers.find((peer) => peer.id === chosenId) ?? peers[0];
  const own = scene.board.systems().find((system) => system.name === station);
  return (
    <div class="sheet">
      <section class="card">
        <h2>Links of {station}</h2>
        {!chosen && <p class="quiet">It has no link to any boat.</p>}
        <div class="scroll">
          <table class="pick">
            <Head words={["Peer", "Path"]} numbers={["Rate", "Round trip", "Loss", "Waiting"]} />
            <tbody>
              {peers.map((peer) => {
                const { id, name, link, heard } = peer;
                const isUnknown = live.isCutOff() || linkIsStale(peer, scene.now);
                const isSilent = isStale(peer, heard, scene.now);
                const up = link?.path && !isUnknown ? link : undefined;
                return (
                  <tr
                    key={id}
                    class={isUnknown || isSilent ? "stale" : ""}
                    aria-selected={id === chosen?.id}
                    onClick={() => choose(id)}
                  >
                    <td>
                      <button class="plain">
                        <Swatch id={id} /> {name}
                      </button>
                    </td>
                    <td>
                      <Lamp light={isUnknown ? "unknown" : up && !isSilent ? "normal" : "error"} />{" "}
                      {isUnknown ? "not known" : (up?.path ?? "down")}
                      {isSilent && heard !== null && `; silent for ${span(scene.now - heard)}`}
                    </td>
                    <td class="number">{up ? scaled(up.rate_bps, "bit/s") : "–"}</td>
                    <td class="number">{up ? `${fixed(up.round_trip_s * 1000)} ms` : "–"}</td>
                    <td class="number">{up ? `${fixed(up.loss_percent, 1)} %` : "–"}</td>
                    <td class="number">{link?.waiting}</td>
                  </tr>
                );
              })}
            </tbody>
          </table>
        </div>
      </section>
      {chosen && own && (
        <div class="columns" key={chosen.id}>
          <Stale when={isStale(chosen, chosen.heard, scene.now)}>
            <Queues from={chosen.name} to={station} mayCommand={scene.mayCommand} />
          </Stale>
          <div class="stack">
            <Rate station={own} peer={chosen} />
            <Queues from={station} to={chosen.name} mayCommand={scene.mayCommand} />
            <Traffic peer={chosen.name} />
          </div>
        </div>
      )}
    </div>
  );
}
