import { groupBy } from '../values/group-by.js';
import { type Link, towardsChild, towardsParent } from './links.js';
import { isVisible, type Relation, type Resource } from './resource.js';

const ID_SUFFIX = /(?<=.)_[Ii][Dd]$|(?<=[^_])Id$|(?<=[a-z\d])ID$/;

interface Candidate {
  owner: Resource;
  declared?: string;
  isFromSettings?: boolean;
  /** The usual name, and the one to fall back on where that is ambiguous. */
  short: string;
  long: string;
  relation: Omit<Relation, 'name'>;
}

/** Names both ends of every link, so that no name is a column's or another relation's. */
export function nameRelations(links: readonly Link[]) {
  const visible = links.filter((link) => isVisible(link.parent, towardsChild(link)));
  const named = new Map<Resource, Map<string, Relation>>();
  const faults: string[] = [];

  // To-one relations choose first: `store` is the one that a row belongs to.
  for (const candidates of [visible.map(toOne), visible.map(toMany)]) {
    for (const [owner, own] of groupBy(candidates, (candidate) => candidate.owner)) {
      const relations = named.get(owner) ?? new Map<string, Relation>();
      named.set(owner, relations);
      const isFree = (name: string) => !relations.has(name) && !owner.inputs.has(name) && !owner.extraFields.has(name);
      for (const candidate of own) {
        const { declared, short, long } = candidate;
        if (candidate.isFromSettings && declared !== undefined && !isFree(declared)) {
          faults.push(`The relation name "${declared}" is already a column or a relation of ${owner.name}.`);
        }
        // `invoice_id` keeps the name `invoice` beside a link whose type column can also say `invoice`.
        const yields = ({ relation }: Candidate) =>
          relation.kind === 'to_one' && relation.when && !candidate.relation.when;
        const isShared = own.some(
          (other) => other !== candidate && !yields(other) && (other.declared ?? other.short) === short,
        );
        let name = declared ?? (isFree(short) && !isShared ? short : long);
        while (!isFree(name)) name += '_';
        relations.set(name, { name, ...candidate.relation });
      }
    }
  }
  return { named, faults };
}

function toOne(link: Link): Candidate {
  const { child, columns, parent, name, isFromSettings } = link;
  const column = columns.length === 1 ? (columns[0]?.name ?? '') : '';
  return {
    owner: child,
    declared: name,
    isFromSettings,
    short: link.when?.value ?? (ID_SUFFIX.test(column) ? column.replace(ID_SUFFIX, '') : parent.name),
    long: `${parent.name}_by_${columns.map((part) => part.name).join('_')}`,
    relation: towardsParent(link),
  };
}

function toMany(link: Link): Candidate {
  const { child, columns, parent, reverseName, isFromSettings } = link;
  return {
    owner: parent,
    declared: reverseName,
    isFromSettings,
    short: child.name,
    long: `${child.name}_by_${columns.map((part) => part.name).join('_')}`,
    relation: towardsChild(link),
  };
}
