import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";

import { type Loaded, systemPath, useLoad } from "../data/api";
import { type HealthRow, healthRows, quantityParts, subjectOf } from "../data/health_report";
import { live, useTopic } from "../data/live";
import type { System } from "../data/model";
import { streamsOf } from "../data/streams";
import { LoadStatus } from "../widgets/indicators";
import { Plot, type Series } from "../widgets/plot";
import { Stale } from "../widgets/stale";

export interface GraphSubject {
  subject: string;
  /** Undefined for a connection. */
  scope?: number;
  quantity: number;
  name: string;
}

const mostPoints = 2000;

/**
 * What the station has kept, and what has come since the graph was chosen. The system's own history is finer, but may
 * take minutes to cross a link, so it is fetched only when asked for.
 */
export function Graph({
  system,
  of,
  source,
}: {
  system: System;
  of: GraphSubject;
  source: Loaded<HealthRow[]>;
}): VNode {
  const latest = source.data;
  const [since, setSince] = useState<number>();
  const streams = streamsOf<HealthRow>(useTopic(`system/${system.id}`), "Statistics");
  const stream = streams.find(({ fields }) => fields.scope === of.scope && fields.subject === of.subject)?.name;
  const kept = useLoad<Series>(stream && `${systemPath(system.name, "series")}?stream=${stream}&field=${of.name}`);
  const history = useLoad(since === undefined ? undefined : `history since ${since}`, 0, (signal) =>
    healthRows(system.name, "history", signal, since),
  );
  const points = useMemo(() => new Map<number, number | null>(), [of]);
  const series = useMemo(() => {
    kept.data?.time.forEach((time, index) => points.set(time, kept.data?.value[index] ?? null));
    // The system's clock may differ from the station's.
    const offset = latest?.[0] ? live.time - latest[0].time : 0;
    for (const row of [...(history.data ?? []), ...(latest ?? [])]) {
      const figure = row.values?.find(({ fields }) => fields.quantity === of.quantity);
      if (figure && row.system === system.name && row.scope === of.scope && subjectOf(row) === of.subject)
        points.set(row.time + (Math.abs(offset) > 60 ? 60 * Math.round(offset / 60) : 0), figure.fields.mean);
    }
    const times = [...points.keys()].sort((a, b) => a - b);
    for (const old of times.splice(0, Math.max(0, times.length - mostPoints))) points.delete(old);
    return { time: times, value: times.map((time) => points.get(time) ?? null) };
  }, [points, kept.data, history.data, latest]);
  const { label, unit } = quantityParts(of.name);
  return (
    <section class="card" aria-label="Graph">
      <div class="row">
        <h2 class="grow">
          {system.name}: {of.subject}
        </h2>
        <button class="small" onClick={() => setSince(Math.round((latest?.[0]?.time ?? live.time) - 600))}>
          Fetch the last 10 min
        </button>
      </div>
      {since !== undefined && <LoadStatus of={history} />}
      <Stale when={source.isStale || source.error !== undefined}>
        <Plot series={series} label={`${label} ${unit}`} />
      </Stale>
    </section>
  );
}
