import type { ImcMessage } from "./model";

export interface ParameterDeclaration {
  name: string;
  value: string;
  type: string;
  initial: string;
  unit: string;
  about: string;
  choices: string;
  least: number | null;
  most: number | null;
  change: number;
  for_operators: number;
}

export type ParameterForm = ImcMessage<{ parameters: ImcMessage<ParameterDeclaration>[] }>;

export function valueIn(form: ParameterForm | undefined, name: string): string {
  return form?.fields.parameters.find(({ fields }) => fields.name === name)?.fields.value ?? "";
}
