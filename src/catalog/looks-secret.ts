import type { Column } from '../dialects/schema.js';

// Each is matched against the name's words, lower-cased and joined with underscores.
const PASSWORD =
  /pass(word|wd|phrase|code|hash)|(^|_)(pwd|pass$|pass_(hash|key|salt)|pw$|pw_hash|t?otp|cv[vc]2?)(_|$|\d)/;
const OTHER_SECRET = /secret(?!ar)|(^|_)(salt|credentials?|jwt)(_|$)|token(_|$|hash)|(access|refresh|api|auth)_?tokens/;
const KEY_PURPOSES =
  'api|access|private|priv|encryption|signing|hmac|auth|session|reset|verification|activation|recovery|master|app|consumer';
const SECRET_KEY = new RegExp(`(^|_)((${KEY_PURPOSES})_?keys?|key_hash)(_|$)`);
const SECRET_CODE = /(^|_)((auth|reset|verification|activation|recovery|backup|2_?fa|mfa)_?codes?|pin_hash)(_|$)/;

/** Facts about a secret that are not the secret: `password_changed_at`, `token_type`, `has_api_key`. */
const ABOUT_A_SECRET =
  /^(is|has|must|force|requires?)_|_(at|on|date|time|count|id|type|name|length|expir\w*|changed?|updated|enabled|required|requested|attempts)$/;

/** Judges by whole words and by type, so that `date_key`, `passenger` and a count of tokens stay visible. */
export function looksSecret({ name, type }: Pick<Column, 'name' | 'type'>): boolean {
  const words = name
    .replace(/([a-z\d])([A-Z])/g, '$1_$2')
    .replace(/([A-Z])([A-Z][a-z])/g, '$1_$2')
    .toLowerCase()
    .replace(/[^a-z\d]+/g, '_')
    .replace(/^_|_$/g, '');
  if (ABOUT_A_SECRET.test(words)) return false;

  const mayBeDigits = (PASSWORD.test(words) && !/(^|_)pass$/.test(words)) || SECRET_CODE.test(words);
  if (type.kind === 'integer') return mayBeDigits;
  const holdsText = ['text', 'binary', 'json', 'any'].includes(type.kind);
  return holdsText && [PASSWORD, OTHER_SECRET, SECRET_KEY, SECRET_CODE].some((pattern) => pattern.test(words));
}
