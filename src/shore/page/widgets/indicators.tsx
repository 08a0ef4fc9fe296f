import type { VNode } from "preact";

import type { Loaded } from "../data/api";
import { colourOf } from "../data/colours";
import { fixed, formatDuration } from "../data/format";
import type { Light } from "../data/scene";
import { useIsStale } from "./stale";

/** A status light. Its states differ in shape as well as colour. A stale "normal" is shown as "unknown". */
export function Lamp({ light: last }: { light: Light }): VNode {
  const light = useIsStale() && last === "normal" ? "unknown" : last;
  return <span class={`lamp ${light}`} role="img" aria-label={light} />;
}

export function Swatch({ id }: { id: number }): VNode {
  return (
    <svg class="swatch" viewBox="-10 -10 20 20" aria-hidden="true">
      <path d="M0-9L7 8 0 4-7 8z" fill={colourOf(id)} />
    </svg>
  );
}

export function Battery({ percent }: { percent: number | null }): VNode {
  return (
    <span class={`battery ${percent !== null && percent < 25 ? "low" : ""}`} title="Battery">
      <i>
        <b style={{ width: `${percent ?? 0}%` }} />
      </i>
      {fixed(percent)} %
    </span>
  );
}

/** Says that data is loading, has failed to load or is out of date. Otherwise it shows nothing. */
export function LoadStatus({ of }: { of: Loaded<unknown> }): VNode | null {
  const age = of.isStale && `What is shown is ${formatDuration(of.ageS)} old`;
  if (of.error || age) return <p class="problem">{[age, of.error].filter(Boolean).join(": ")}</p>;
  return of.data === undefined ? <p class="quiet">Asking…</p> : null;
}
