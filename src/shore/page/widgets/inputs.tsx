import type { ComponentChildren, VNode } from "preact";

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

export function Checkbox(props: { on: boolean; set: (on: boolean) => void; children: ComponentChildren }): VNode {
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

export function Select(props: FieldProps & { options: string[]; textOf?: (option: string) => string }): VNode {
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

/** Accepts a decimal comma too. Anything that is not clearly a number stays text, so that the station refuses it. */
export function parseNumber(text: string): number | string {
  const value = Number(text.replace(",", "."));
  return Number.isFinite(value) && !isAmbiguous(text) ? value : text;
}

/** A hint under a field whose number is ambiguous. */
export function NumberHint({ text }: { text: string }): VNode | null {
  if (!isAmbiguous(text)) return null;
  return (
    <em class="trouble error">
      Write {Number(text.replace(",", "."))} or {text.replace(",", "")}
    </em>
  );
}
