import type { Command } from 'commander';

export function declareImport(_command: Command): void {}
