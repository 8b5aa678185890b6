import type { ColumnSchema } from '../../../client/index.js';

export type Where = Record<string, unknown> | null;

export interface WhereEditorProps {
  label: string;
  columns: readonly Pick<ColumnSchema, 'name' | 'type' | 'values' | 'labels'>[];
  value: Where;
  onChange(where: Where): void;
  error?: React.ReactNode;
  /** Offers phrases such as "this week" for dates, which only reports take. */
  hasRelativeDates?: boolean;
}

export function WhereEditor(_props: WhereEditorProps) {
  return null;
}
