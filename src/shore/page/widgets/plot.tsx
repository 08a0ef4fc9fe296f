import type { VNode } from "preact";
import { useEffect, useMemo, useRef } from "preact/hooks";
import uPlot from "uplot";

import { formatDuration, formatTime, threeDigits } from "../data/format";
import { useIsStale } from "./stale";

export interface Series {
  time: number[];
  value: (number | null)[];
}

/** The longest step that is not a gap in the series: several times its usual step. */
function longestStepS({ time }: Series): number {
  const steps = time.slice(1).map((later, index) => later - (time[index] ?? later));
  return Math.max(15, 5 * (steps.sort((a, b) => a - b)[Math.floor(0.75 * steps.length)] ?? 60));
}

/** No line is drawn across a silence. */
function withGaps(series: Series, gapS: number): uPlot.AlignedData {
  const points = series.time.flatMap((time, index) => {
    const before = series.time[index - 1] ?? time;
    const point = { time, value: series.value[index] ?? null };
    return time - before > gapS ? [{ time: (before + time) / 2, value: null }, point] : [point];
  });
  return [points.map(({ time }) => time), points.map(({ value }) => value)];
}

interface PlotProps {
  series: Series;
  label: string;
  /** For a live series: the current time, and when its source was last heard. */
  live?: { now: number; heard: number };
  /** A time to mark. */
  mark?: number;
}

export function Plot({ series, label, live, mark }: PlotProps): VNode {
  const height = 170;
  const box = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot>();
  const gapS = useMemo(() => longestStepS(series), [series]);
  const isStale = useIsStale() || (live !== undefined && live.now - live.heard > gapS);
  const marked = useRef(mark);
  marked.current = mark;
  useEffect(() => {
    const element = box.current as HTMLDivElement;
    const axis = { stroke: "#44535e", grid: { stroke: "#e3e9ed", width: 1 }, ticks: { show: false } };
    const drawMark = (drawn: uPlot): void => {
      if (marked.current === undefined) return;
      const { left, top, width, height } = drawn.bbox;
      const x = drawn.valToPos(marked.current, "x", true);
      drawn.ctx.save();
      drawn.ctx.fillStyle = "#e08a00";
      drawn.ctx.fillRect(Math.min(Math.max(x, left), left + width) - 1, top, 2, height);
      drawn.ctx.restore();
    };
    const made = new uPlot(
      {
        width: element.clientWidth,
        height,
        padding: [10, 26, 0, 0],
        cursor: { drag: { x: false }, y: false },
        hooks: { draw: [drawMark] },
        axes: [
          { ...axis, space: 80, size: 28, values: (_, times) => times.map(formatTime) },
          { ...axis, values: (_, values) => values.map((value) => String(Number(value.toPrecision(6)))) },
        ],
        series: [
          { label: "UTC", value: (_, time) => (time === null ? "–" : formatTime(time)) },
          { label, stroke: "#0b5c7a", width: 2, value: (_, value) => threeDigits(value) },
        ],
      },
      withGaps(series, gapS),
      element,
    );
    const observer = new ResizeObserver(() => made.setSize({ width: element.clientWidth, height }));
    observer.observe(element);
    plot.current = made;
    return () => {
      observer.disconnect();
      made.destroy();
    };
  }, [label]);
  useEffect(() => plot.current?.setData(withGaps(series, gapS)), [series]);
  useEffect(() => void (mark !== undefined && plot.current?.redraw(false)), [mark]);
  return (
    <div class={isStale ? "stale" : ""}>
      <div class="plot" ref={box} />
      {isStale && live && (
        <span class="trouble error">The last value is {formatDuration(live.now - live.heard)} old</span>
      )}
    </div>
  );
}
