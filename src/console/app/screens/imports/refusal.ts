import type { JobError } from '../../../../client/index.js';

// A check that cannot read its files says why only in words, so these follow the server's sentences.
const IN_SHEET = /^In "(.*?)": /;
const NO_MATCH = /^"(.*)" has no column for .* to match on/;
const NO_TABLE = /^The name "(.*)" does not say which resource/;
const SEVERAL_SHEETS = / has the sheets "(.*)"\. Choose one with sheet/;
/** The closing advice names parameters of the API, where the console offers a control. */
const API_ADVICE =
  / (Set (date_order|decimal)=|Name one with resource|Choose one with sheet|Rename it, or use mapping|Say which with mapping|Leave one out with mapping|Name its encoding, such as|Add it, or name others with match).*/;

export const withoutApiAdvice = (message: string) => message.replace(API_ADVICE, '');

export const sheetAtFault = ({ detail }: JobError) => (IN_SHEET.exec(detail) ?? NO_MATCH.exec(detail))?.[1];

export const lacksMatch = ({ detail }: JobError) => NO_MATCH.test(detail);

export function sheetsWithoutTable({ detail }: JobError): string[] {
  return NO_TABLE.exec(detail)?.slice(1) ?? SEVERAL_SHEETS.exec(detail)?.[1]?.split('", "') ?? [];
}

/** The option that would settle it, and those of its answers that the message names. */
export function openOption({ detail }: JobError) {
  const option = (['date_order', 'decimal', 'encoding', 'format'] as const).find((name) =>
    new RegExp(`\\b(set|name its) ${name}\\b`, 'i').test(detail),
  );
  return (
    option && { option, named: [...detail.matchAll(new RegExp(`${option}=(\\w+)`, 'g'))].map(([, answer]) => answer) }
  );
}

/** Of two columns under one header, the position of the second. */
export const twinPosition = (message: string) => /as \{"(\d+)": null\}/.exec(message)?.[1];
