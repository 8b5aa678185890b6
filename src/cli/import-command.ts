import { type Command, InvalidArgumentError, Option } from 'commander';

const choice = (flags: string, description: string, values: string[]) => new Option(flags, description).choices(values);

export function declareImport(command: Command): void {
  command
    .description('import CSV, TSV, XLSX, JSON or NDJSON files')
    .argument('<database>', 'a SQLite file, or a mysql:// or postgres:// URL')
    .argument('<files...>', 'each file or sheet goes to the resource of its name')
    .option('--resource <name>', 'where the rows go instead')
    .addOption(choice('--mode <mode>', 'upsert changes the records that match (default: insert)', ['insert', 'upsert']))
    .option('--match <a,b>', 'the columns that an upsert matches on (default: the key)')
    .addOption(choice('--on-error <what>', 'skip writes the good rows (default: abort)', ['abort', 'skip']))
    .option('--rejects <file>', 'where skipped rows go (default: rejects.csv, or rejects.zip for several sheets)')
    .option('--dry-run', 'say what would happen, and keep nothing')
    .option('--sheet <name>', 'the only sheet to import')
    .option('--sheets <json>', 'by sheet: its resource, its own options, or null to leave it out')
    .option('--mapping <json>', 'by header: its column, or null to leave it out')
    .addOption(
      choice('--format <name>', 'where the content leaves it in doubt', ['csv', 'tsv', 'xlsx', 'json', 'ndjson']),
    )
    .option('--encoding <name>', 'the character set of a text file')
    .option('--delimiter <character>', 'what stands between cells')
    .addOption(choice('--quote <kind>', 'the quotes that enclose a cell', ['double', 'single']))
    .addOption(choice('--escape <kind>', 'a quote inside a cell is "" or \\"', ['doubled', 'backslash']))
    .addOption(choice('--decimal <mark>', 'settles 1,234', ['point', 'comma']))
    .addOption(choice('--date-order <order>', 'settles 03/04/2026', ['dmy', 'mdy', 'ymd']))
    .addOption(choice('--date-serials <year>', "reads 46082 as Excel's count of days", ['1900', '1904']))
    .option('--null-values <a,b>', 'what stands for an empty cell outside columns of text, such as N/A')
    .option('--keep-rows <rows>', 'rows that are records, though they look like totals or footers: 2,7-9')
    .option('--skip-rows <rows>', 'rows to leave out: 12,40-')
    .option('--header-row <number>', 'the row that has the headers, or 0 for none', rowNumber)
    .option('--json', 'print the result as JSON')
    .action(async (database, files, flags) =>
      (await import('./commands/import.js')).importFiles(database, files, flags),
    );
}

function rowNumber(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number.');
}
