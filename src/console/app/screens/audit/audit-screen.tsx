import { Anchor, Button, Drawer, Group, Text } from '@mantine/core';
import { useState } from 'react';
import { useLocation, useSearchParams } from 'react-router';
import type { AuditEntry } from '../../../../client/index.js';
import { Page } from '../../parts/page.js';
import { RowsTable, type TableColumn } from '../../parts/rows-table.js';
import { Empty, Loaded } from '../../parts/states.js';
import { useRead } from '../../parts/use-api.js';
import { When } from '../../parts/when.js';
import { AuditFilters, queryOf } from './audit-filters.js';
import { type Callers, useCallers } from './callers.js';
import { describeChange, describeDuration, EntryDetails, Status } from './entry-details.js';

const PER_PAGE = 50;

export default function AuditScreen() {
  const [search, setSearch] = useSearchParams();
  const callers = useCallers();
  return (
    <Page title="Audit log" about="Every request, newest first. Queries and bodies are not recorded.">
      <AuditFilters key={`${search}`} search={search} callers={callers} onApply={setSearch} />
      {/* Asking again, even with the same filters, starts from the newest entry. */}
      <Entries key={useLocation().key} search={search} callers={callers} />
    </Page>
  );
}

function Entries({ search, callers }: { search: URLSearchParams; callers: Callers }) {
  const [cursors, setCursors] = useState<string[]>([]);
  const [chosen, setChosen] = useState<AuditEntry>();
  const query = { ...queryOf(search), per_page: PER_PAGE, cursor: cursors.at(-1) };
  const page = useRead(['logs', query], (api, signal) => api.listLogs({ query, signal }), { keepsPrevious: true });
  const columns: TableColumn<AuditEntry>[] = [
    { header: 'Time', cell: ({ time }) => <When time={time} /> },
    {
      header: 'Request',
      cell: (entry) => (
        <Anchor component="button" display="block" inherit truncate maw={320} onClick={() => setChosen(entry)}>
          {entry.method} {entry.path}
        </Anchor>
      ),
    },
    { header: 'Status', cell: ({ status }) => <Status status={status} /> },
    { header: 'By', cell: (entry) => callers.tokenOf(entry) ?? callers.userOf(entry) ?? entry.address },
    {
      header: 'Changes',
      cell: ({ changes: [first, ...rest] }) =>
        first && describeChange(first) + (rest.length > 0 ? `, and ${rest.length} more` : ''),
    },
    {
      header: 'Took',
      isNumeric: true,
      cell: (entry) => <span style={{ whiteSpace: 'nowrap' }}>{describeDuration(entry)}</span>,
    },
  ];
  return (
    <>
      <Loaded query={page}>
        {({ data, meta: { next_cursor } }) => (
          <>
            {data.length === 0 ? (
              <Empty title="No entries match">Try fewer filters. Old entries are deleted after a while.</Empty>
            ) : (
              <RowsTable label="Entries" rows={data} columns={columns} idOf={({ id }) => id} />
            )}
            {(next_cursor || cursors.length > 0) && (
              <Group justify="flex-end" gap="xs">
                <Text size="sm" c="dimmed">
                  Page {cursors.length + 1}
                </Text>
                <Button
                  variant="default"
                  disabled={cursors.length === 0}
                  onClick={() => setCursors(cursors.slice(0, -1))}
                >
                  Newer
                </Button>
                <Button
                  variant="default"
                  disabled={!next_cursor}
                  onClick={() => next_cursor && !page.isPlaceholderData && setCursors([...cursors, next_cursor])}
                >
                  Older
                </Button>
              </Group>
            )}
          </>
        )}
      </Loaded>
      <Drawer opened={chosen !== undefined} onClose={() => setChosen(undefined)} title="Entry">
        {chosen && <EntryDetails entry={chosen} callers={callers} />}
      </Drawer>
    </>
  );
}
