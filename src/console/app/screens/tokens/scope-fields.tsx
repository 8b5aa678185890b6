import { Checkbox, Radio, SimpleGrid, TagsInput } from '@mantine/core';
import type { TokenType } from '../../../../client/index.js';
import { Failure } from '../../parts/states.js';
import { useRead } from '../../parts/use-api.js';
import { useSession } from '../../session/session.js';
import { suitsType, type TokenForm } from './token-form.js';
import { SCOPES, TYPES } from './wording.js';

export function ScopeFields({ form }: { form: TokenForm }) {
  const { may } = useSession();
  const { type, scopes } = form.values;
  const modules = useRead(['tokens', 'modules'], async (api) => (await api.listModules()).data, {
    enabled: may('admin'),
  });
  const offered = [
    ...Object.entries(SCOPES).filter(([scope]) => may(scope === '*' ? 'admin' : scope)),
    ...(modules.data ?? [])
      .filter(({ status }) => status === 'active')
      .flatMap(({ name, scopes: own }) =>
        own.map((scope) => [scope, { label: scope, about: `From the module ${name}.` }] as const),
      ),
  ].filter(([scope]) => suitsType(scope, type));
  const isBuiltIn = (scope: string) => Object.hasOwn(SCOPES, scope);
  const retype = (next: TokenType) =>
    form.setValues({ type: next, scopes: scopes.filter((scope) => suitsType(scope, next)) });
  return (
    <>
      <Radio.Group label="Type" value={type} onChange={(next) => retype(next as TokenType)} error={form.errors.type}>
        <SimpleGrid cols={{ base: 1, sm: 3 }} spacing="sm" my="xs">
          {Object.entries(TYPES).map(([value, { label, about }]) => (
            <Radio key={value} value={value} label={label} description={about} />
          ))}
        </SimpleGrid>
      </Radio.Group>
      <Checkbox.Group label="What it may do" {...form.getInputProps('scopes')}>
        <SimpleGrid cols={{ base: 1, sm: 2 }} spacing="sm" my="xs">
          {offered.map(([scope, { label, about }]) => (
            <Checkbox key={scope} value={scope} label={label} description={about} />
          ))}
        </SimpleGrid>
      </Checkbox.Group>
      {modules.isError && <Failure error={modules.error} retry={modules.refetch} />}
      {/* Only an admin may list the modules. */}
      {!may('admin') && type !== 'sandbox' && (
        <TagsInput
          label="Scopes from modules"
          description="Only if an admin has told you one, such as loyalty.points:read."
          value={scopes.filter((scope) => !isBuiltIn(scope))}
          onChange={(typed) => form.setFieldValue('scopes', [...scopes.filter(isBuiltIn), ...typed])}
        />
      )}
    </>
  );
}
