import type { ComponentChildren, JSX, VNode } from "preact";
import { useErrorBoundary } from "preact/hooks";

import { type Loaded, reasonOf } from "./api";
import { colourOf, fixed, span } from "./format";
import type { Light } from "./scene";
import { useIsStale } from "./stale";

const icons = {
  close: "M6 6l12 12M18 6L6 18",
  goal: "M12 21s-6.500-6.200-6.500-11a6.500 6.500 0 0 1 13 0c0 4.800-6.500 11-6.500 11zM12 8v3.500",
  plan: "M4 19l5-11 6 7 5-10M4 19h.1M9 8h.1M15 15h.1",
  hunt: "M3 12c4-6 11-6 14 0-3 6-10 6-14 0zM17 12l4-4v8zM7.500 11.500h.1",
  fit: "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5M12 12h.1",
  plus: "M12 5v14M5 12h14",
  minus: "M5 12h14",
  layers: "M12 4l9 5-9 5-9-5zM3 14l9 5 9-5",
  play: "M8 5l11 7-11 7z",
  pause: "M9 5v14M15 5v14",
  hold: "M12 7v13M5 13a7 7 0 0 0 14 0M9 10h6M12 7a2 2 0 1 0-.1 0",
  home: "M4 11l8-7 8 7M6 10v10h12V10",
  steer: "M12 20a8 8 0 1 0-.1 0M12 14a2 2 0 1 0-.1 0M12 14v6M10 12H4M14 12h6",
  stop: "M7 7h10v10H7z",
  exit: "M14 4H5v16h9M10 12h11M17 8l4 4-4 4",
};

export function Icon({ name }: { name: keyof typeof icons }): VNode {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={icons[name]} />
    </svg>
  );
}

export function IconButton(
  props: { icon: keyof typeof icons; label: string } & JSX.IntrinsicElements["button"],
): VNode {
  const { icon, label, ...rest } = props;
  return (
    <button type="button" class="bare" title={label} aria-label={label} {...rest}>
      <Icon name={icon} />
    </button>
  );
}

/** It differs in shape as well as in colour. What was well a while ago is not known to be so now. */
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

export function Tabs<Name extends string>(props: {
  names: readonly Name[];
  chosen: Name;
  choose: (name: Name) => void;
}): VNode {
  return (
    <div class="tabs" role="tablist">
      {props.names.map((name) => (
        <button key={name} role="tab" aria-selected={name === props.chosen} onClick={() => props.choose(name)}>
          {name}
        </button>
      ))}
    </div>
  );
}

export function Check(props: { on: boolean; set: (on: boolean) => void; children: ComponentChildren }): VNode {
  return (
    <label class="check">
      <input type="checkbox" checked={props.on} onChange={(event) => props.set(event.currentTarget.checked)} />
      {props.children}
    </label>
  );
}

type FieldProps = { label: string; value: string; set: (text: string) => void };

export function Field(props: FieldProps & { placeholder?: string; isNumber?: boolean }): VNode {
  return (
    <label class="field">
      <span>{props.label}</span>
      <input
        value={props.value}
        placeholder={props.placeholder}
        inputMode={props.isNumber ? "decimal" : "text"}
        onInput={(event) => props.set(event.currentTarget.value)}
      />
      {props.isNumber && <NumberHint text={props.value} />}
    </label>
  );
}

export function Choice(props: FieldProps & { options: string[]; textOf?: (option: string) => string }): VNode {
  return (
    <label class="field">
      <span>{props.label}</span>
      <select aria-label={props.label} value={props.value} onChange={(event) => props.set(event.currentTarget.value)}>
        {props.options.map((option) => (
          <option key={option} value={option}>
            {props.textOf?.(option) ?? option}
          </option>
        ))}
      </select>
    </label>
  );
}

/** `1,500` may be one and a half, or fifteen hundred. */
const isAmbiguous = (text: string): boolean => /^[-+]?[1-9]\d{0,2},\d{3}$/.test(text.trim());

/** Takes a decimal comma too. What is not plainly a number stays text, so that it is refused by name. */
export function numberIn(text: string): number | string {
  const value = Number(text.replace(",", "."));
  return Number.isFinite(value) && !isAmbiguous(text) ? value : text;
}

/** Stands under a field whose number can be read in two ways. */
export function NumberHint({ text }: { text: string }): VNode | null {
  if (!isAmbiguous(text)) return null;
  return (
    <em class="trouble error">
      Write {Number(text.replace(",", "."))} or {text.replace(",", "")}
    </em>
  );
}

/** Says that something is loading, has failed or is old, and else nothing. */
export function Progress({ of }: { of: Loaded<unknown> }): VNode | null {
  const age = of.isStale && `What is shown is ${span(of.ageS)} old`;
  if (of.error || age) return <p class="problem">{[age, of.error].filter(Boolean).join(": ")}</p>;
  return of.data === undefined ? <p class="quiet">Asking…</p> : null;
}

/** A view that fails on some odd message must not take Abort with it. */
export function Shielded({ children }: { children: ComponentChildren }): VNode {
  const [error, retry] = useErrorBoundary((thrown) => reportError(thrown)) as [unknown, () => void];
  if (!error) return <>{children}</>;
  return (
    <div class="banner error" role="alert">
      <span>This part of the page has failed: {reasonOf(error)}</span>
      <button class="small primary" onClick={retry}>
        Try again
      </button>
    </div>
  );
}
