import type { Dialect } from '../dialect.js';
import { mysqlCalculator } from './calculator.js';
import { mysqlTriggers } from './triggers.js';

export function quoteMysqlName(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}

export function mysqlDialect(): Dialect {
  return {
    quote: quoteMysqlName,
    // Turned on by the first connection that finds MariaDB.
    supportsReturning: false,
    triggersSpareOwnTable: true,
    begin: 'START TRANSACTION',
    lockRows: 'FOR UPDATE',
    defaultValues: '() VALUES ()',
    transactionalTable: 'ENGINE=InnoDB',
    autoKey: 'BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY',
    bytesType: 'LONGBLOB',
    ownTable: (name) => name,
    deleteByKey: (table) => `DELETE ${table} FROM ${table} FORCE INDEX (PRIMARY)`,
    calculator: mysqlCalculator,
    triggers: mysqlTriggers(quoteMysqlName),
    like: (text, pattern, bind) => `${text} LIKE ${bind(pattern)} ESCAPE '!'`,
    regex: (text, expression, bind) => `LOWER(${text}) REGEXP ${bind(expression)}`,
    hasMember: (column, member, bind) => `FIND_IN_SET(${bind(member)}, ${column}) > 0`,
  };
}
