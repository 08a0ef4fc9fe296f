import type { VNode } from "preact";

export function TableHead({ words, numbers }: { words: string[]; numbers: string[] }): VNode {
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
