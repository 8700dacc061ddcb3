import { readFileSync, writeFileSync } from 'node:fs';
import { ruleReference } from '../server/src/rules/reference';
import { contributions, fileSchema, SCHEMA_PATH } from './settings-manifest';

function writeJson(path: string, value: object): void {
  writeFileSync(path, `${JSON.stringify(value, null, 2)}\n`);
}

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
Object.assign(manifest.contributes, contributions());
writeJson('package.json', manifest);
writeJson(SCHEMA_PATH, fileSchema());
writeFileSync('docs/rules.md', ruleReference());
