import type { LocalFile, ReadingOptions, SheetSource } from './sheet-source.js';

export async function openFile(_file: LocalFile, _options: ReadingOptions): Promise<SheetSource[]> {
  return [];
}
