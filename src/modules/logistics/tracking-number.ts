import { randomInt } from 'node:crypto';

/** Without I, L, O and U, which are misread. 13 of these are 65 random bits. */
const ALPHABET = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';
const LENGTH = 13;
const FORM = /^TRK[\dA-Z]{13}$/i;

export function newTrackingNumber(): string {
  return `TRK${Array.from({ length: LENGTH }, () => ALPHABET[randomInt(ALPHABET.length)]).join('')}`;
}

/** Checked here, because a collation may ignore accents and trailing spaces. */
export function readTrackingNumber(text: string): string | undefined {
  return FORM.test(text) ? text.toUpperCase() : undefined;
}
