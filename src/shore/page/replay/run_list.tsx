import type { VNode } from "preact";
import { useState } from "preact/hooks";

import { reasonOf, request, useLoad } from "../data/api";
import { live } from "../data/live";
import { Recording, type Run } from "../data/recording";
import { LoadStatus } from "../widgets/indicators";
import { dateOf, Downloads, type Log, pathOf, titleOf } from "../widgets/log_files";

export function RunList({ station, open }: { station: string; open: (recording: Recording) => void }): VNode {
  const logs = useLoad<Log[]>("/api/logs", 10);
  const [isOpening, setOpening] = useState(false);
  const days = new Map<string, Log[]>();
  for (const log of logs.data ?? []) {
    const key = `${log.day} ${log.system}`;
    days.set(key, [...(days.get(key) ?? []), log]);
  }
  // The newest day first, and within it the station.
  const rank = (key: string): string => (key.endsWith(` ${station}`) ? key.replace(" ", "z") : key.replace(" ", "a"));
  const load = async (name: string, ...path: string[]): Promise<void> => {
    setOpening(true);
    try {
      const address = `/api/replay/${pathOf(...path)}`;
      const run = await request<Run>(address);
      if (run.damaged_bytes > 0) live.tell(`${run.damaged_bytes} bytes of this run are damaged; the rest is shown.`);
      open(new Recording(name, address, run));
    } catch (error) {
      live.tell(`The run cannot be opened: ${reasonOf(error)}`);
    }
    setOpening(false);
  };
  return (
    <div class="sheet narrow">
      <h1>Recorded runs</h1>
      <p class="quiet">
        {isOpening
          ? "Reading the run…"
          : "The station's logs show the whole fleet. A boat's appear once they are fetched."}
      </p>
      <LoadStatus of={logs} />
      {[...days.keys()]
        .sort((a, b) => rank(b).localeCompare(rank(a)))
        .map((key) => {
          const list = days.get(key) ?? [];
          const { system, day } = list[0] as Log;
          const name = `${system}, ${dateOf(day)}`;
          return (
            <section key={key} class="card" aria-label={name}>
              <div class="row">
                <h2 class="grow">{name}</h2>
                <button class="small primary" disabled={isOpening} onClick={() => void load(name, system, day)}>
                  Replay the day
                </button>
              </div>
              {list.map((log) => (
                <div key={log.log} class="row line">
                  <b class="log-name">{titleOf(log.log)}</b>
                  <Downloads log={log} />
                  <button class="small" disabled={isOpening} onClick={() => void load(name, system, day, log.log)}>
                    Replay
                  </button>
                </div>
              ))}
            </section>
          );
        })}
    </div>
  );
}
