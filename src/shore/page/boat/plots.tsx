import type { VNode } from "preact";
import { useState } from "preact/hooks";

import { systemPath, useLoad } from "../data/api";
import type { MessageTypes } from "../data/model";
import { type Stream, streamsOf } from "../data/streams";
import { IconButton } from "../widgets/icons";
import { LoadStatus } from "../widgets/indicators";
import { Select } from "../widgets/inputs";
import { Plot, type Series } from "../widgets/plot";
import { Stale } from "../widgets/stale";
import type { TabProps } from "./tab";

type Numbers = Stream<Record<string, unknown>>;

const numbersOf = (stream?: Numbers): string[] =>
  Object.keys(stream?.fields ?? {}).filter((name) => typeof stream?.fields[name] === "number");

function FieldPlot(props: TabProps & { stream: Numbers; field: string; unit: string }): VNode {
  const { scene, system, stream, field, unit } = props;
  const { recording, now } = scene;
  const query = new URLSearchParams({ stream: stream.name, field }).toString();
  const series = useLoad<Series>(
    recording ? `${recording.path}?system=${system.id}&${query}` : `${systemPath(system.name, "series")}?${query}`,
    recording ? 0 : 1,
  );
  if (!series.data) return <LoadStatus of={series} />;
  const time = recording ? { mark: now } : { live: { now, heard: stream.heard } };
  return (
    <Stale when={series.isStale}>
      <Plot series={series.data} label={unit ? `${field}, ${unit}` : field} {...time} />
    </Stale>
  );
}

export function PlotsTab(props: TabProps): VNode {
  const types = useLoad<MessageTypes>("/api/types").data;
  const streams = streamsOf<Record<string, unknown>>(props.detail).filter((stream) => numbersOf(stream).length > 0);
  const [choices, setChoices] = useState([{ stream: "EstimatedState", field: "u" }]);
  const titleOf = (name: string): string => {
    const stream = streams.find((each) => each.name === name);
    const key = name.split("/")[2];
    return `${stream?.type} · ${typeof stream?.fields.subject === "string" ? stream.fields.subject : stream?.label}${key === "0" ? "" : ` ${key}`}`;
  };
  return (
    <>
      {streams.length === 0 && <p class="quiet">It has sent no numbers yet.</p>}
      {choices.map((choice, index) => {
        const stream = streams.find(({ name, type }) => name === choice.stream || type === choice.stream) ?? streams[0];
        const fields = numbersOf(stream);
        const field = [choice.field, "value"].find((name) => fields.includes(name)) ?? fields[0];
        const set = (change: object): void =>
          setChoices(choices.map((each) => (each === choice ? { ...each, ...change } : each)));
        if (!stream || !field) return null;
        return (
          <div key={index} class="stack">
            <div class="row plot-choice">
              <Select
                label="Message"
                value={stream.name}
                options={streams.map(({ name }) => name)}
                textOf={titleOf}
                set={(name) => set({ stream: name })}
              />
              <Select label="Field" value={field} options={fields} set={(name) => set({ field: name })} />
              <IconButton
                icon="close"
                label="Remove the plot"
                onClick={() => setChoices(choices.filter((each) => each !== choice))}
              />
            </div>
            <FieldPlot {...props} stream={stream} field={field} unit={types?.[stream.type]?.[field]?.unit ?? ""} />
          </div>
        );
      })}
      <button
        disabled={choices.length === 4}
        onClick={() => setChoices([...choices, { stream: "FuelLevel", field: "value" }])}
      >
        Add a plot
      </button>
    </>
  );
}
