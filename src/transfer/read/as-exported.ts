// All that the readers must know about how Rowgate's own files are written.
export { cellText, holdsNumbers } from '../export/cell-text.js';
export { continuedColumn, decodeCellText, unguardFormula } from '../export/escapes.js';
