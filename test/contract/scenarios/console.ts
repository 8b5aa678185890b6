export { commonCallers as callers } from '../support/callers.js';

const asset = (file) => ({ path: { version: 'latest', file } });

export const steps = [
  ['showConsole', 200, {}],
  ['getConsoleAsset', 200, asset('main.js')],
  ['getConsoleAsset', 200, asset('style.css')],
  ['getConsoleAsset', 200, asset('licences.txt')],
  ['getConsoleAsset', 404, asset('nothing.js')],
].map((step) => [...step, 'a caller with no token']);
