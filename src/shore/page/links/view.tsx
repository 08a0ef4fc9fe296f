import type { VNode } from "preact";
import { useState } from "preact/hooks";

import { systemPath, useLoad } from "../data/api";
import { fixed, formatDuration, withSiPrefix } from "../data/format";
import { live, useTopic } from "../data/live";
import type { System } from "../data/model";
import type { Scene } from "../data/scene";
import { isStale, linkIsStale } from "../data/staleness";
import { Lamp, Swatch } from "../widgets/indicators";
import { Plot, type Series } from "../widgets/plot";
import { Stale } from "../widgets/stale";
import { Queues } from "./queues";
import { TableHead } from "./table_head";
import { Traffic } from "./traffic";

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

export function LinksView({ scene, station }: { scene: Scene; station: string }): VNode {
  const [chosenId, choose] = useState(scene.selected?.id);
  const peers = scene.store.systems().filter((system) => system.link);
  const chosen = peers.find((peer) => peer.id === chosenId) ?? peers[0];
  const own = scene.store.systems().find((system) => system.name === station);
  return (
    <div class="sheet">
      <section class="card">
        <h2>Links of {station}</h2>
        {!chosen && <p class="quiet">It has no link to any boat.</p>}
        <div class="scroll">
          <table class="pick">
            <TableHead words={["Peer", "Path"]} numbers={["Rate", "Round trip", "Loss", "Waiting"]} />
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
                      {isSilent && heard !== null && `; silent for ${formatDuration(scene.now - heard)}`}
                    </td>
                    <td class="number">{up ? withSiPrefix(up.rate_bps, "bit/s") : "–"}</td>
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
