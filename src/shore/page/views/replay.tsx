import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";

import { reasonOf, request, useLoad } from "../api";
import { clock, scaled } from "../format";
import { live } from "../live";
import { Recording, type Run } from "../recording";
import { IconButton, Progress } from "../widgets";

export interface Log {
  system: string;
  day: string;
  log: string;
  files: Record<string, number>;
}

const pathOf = (...parts: string[]): string => parts.map(encodeURIComponent).join("/");
export const dateOf = (day: string): string => day.replace(/(....)(..)(..)/, "$1-$2-$3");
export const titleOf = (log: string): string => log.replace(/^(\d\d)(\d\d)(\d\d)_?/, "$1:$2:$3 ").trim();

export function Downloads({ log }: { log: Log }): VNode {
  return (
    <span class="downloads">
      {Object.entries(log.files).map(([name, bytes]) => (
        <a key={name} href={`/api/logs/${pathOf(log.system, log.day, log.log, name)}`} download>
          {name}
          {name.startsWith("Data") && ` (${scaled(bytes, "B")})`}
        </a>
      ))}
    </span>
  );
}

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
      <Progress of={logs} />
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

export function Timeline({ recording, close }: { recording: Recording; close: () => void }): VNode {
  useEffect(() => {
    const timer = setInterval(() => recording.play(0.1), 100);
    return () => clearInterval(timer);
  }, [recording]);
  const toggle = (): void => {
    if (recording.index === recording.last) recording.seek(0);
    recording.isPlaying = !recording.isPlaying;
  };
  return (
    <div class="timeline card">
      <IconButton
        icon={recording.isPlaying ? "pause" : "play"}
        label={recording.isPlaying ? "Pause" : "Play"}
        onClick={toggle}
      />
      <div>
        <b data-role="replay-time">{clock(recording.time)}</b>
        <small>Replay of {recording.name}</small>
      </div>
      <input
        type="range"
        aria-label="Time"
        min={0}
        max={recording.last}
        value={recording.index}
        onInput={(event) => recording.seek(event.currentTarget.valueAsNumber)}
      />
      <select
        aria-label="Speed"
        value={recording.speed}
        onChange={(event) => (recording.speed = +event.currentTarget.value)}
      >
        {[1, 5, 20, 100].map((speed) => (
          <option key={speed} value={speed}>
            {speed}×
          </option>
        ))}
      </select>
      <IconButton icon="close" label="Close the replay" onClick={close} />
    </div>
  );
}
