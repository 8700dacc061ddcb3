import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { DEFAULT_SETTINGS, loadSettings, type SettingsSources } from '../../server/src/config/settings';
import { contributions, fileSchema, SCHEMA_PATH } from '../../tools/settings-manifest';
import { MemoryHost } from '../support/memory-host';

const rules = ['private-access', 'padding'].map((id) => ({ id, defaultSeverity: 'hint' as const, summary: '' }));
const load = (text: string | undefined, sources: SettingsSources = {}) =>
  loadSettings(new MemoryHost(text === undefined ? {} : { '/p/opaq.json': text }), '/p', { rules, ...sources });

test.each([undefined, '', '// nothing yet', '{ "$schema": "x", }'])('nothing is required: %j', (text) => {
  expect(load(text)).toEqual(DEFAULT_SETTINGS);
});

test('the command line wins over the file, and the file over the editor', () => {
  const layer = (name: string) => ({ includePaths: [name], defines: [`FROM=${name}`] });
  const editor = { ...layer('editor'), target: 'avr', numberFormat: 'hex', rules: { padding: 'off' } };
  const file = { ...layer('file'), target: 'wasm32', rules: { padding: 'info', 'private-access': 'off' } };
  const commandLine = { ...layer('line'), target: undefined, rules: { 'private-access': 'error' as const } };
  expect(load(JSON.stringify(file), { editor, commandLine })).toMatchObject({
    target: 'wasm32',
    numberFormat: 'hex',
    includePaths: ['line', 'file', 'editor'],
    defines: ['FROM=editor', 'FROM=file', 'FROM=line'],
    rules: { padding: 'info', 'private-access': 'error' },
  });
  expect(load(JSON.stringify(file), { commandLine: { target: 'msp430' } }).target).toBe('msp430');
});

test("an editor's empty values and own keys are passed over", () => {
  const editor = { target: '', compileCommands: null, trace: { server: 'off' }, inlayHints: { sizes: true } };
  const inlayHints = { padding: true, offsets: false, sizes: true };
  expect(load(undefined, { editor })).toEqual({ ...DEFAULT_SETTINGS, inlayHints });
});

test.each([
  ['{\n  "target": "avr"\n  "exclude": []\n}', '3: not valid JSON: comma expected'],
  ['{\r\n\r\n"includePath": []}', '3: unknown setting "includePath". Did you mean "includePaths"?'],
  ['{\n"target": "arm-none-eab"}', '2: unknown target "arm-none-eab". Did you mean "arm-none-eabi"?'],
  ['{"compareTargets": ["avr", "wsam32"]}', '1: unknown target "wsam32". Did you mean "wasm32"?'],
  ['{"rules": {\n"paddin": "off"}}', '2: unknown rule "paddin". Did you mean "padding"?'],
  ['{"rules": {"padding": "warn"}}', '1: unknown severity "warn". Did you mean "warning"?'],
  ['{"friends": "test/**"}', '1: "friends" must be a list, not "test/**"'],
  ['{"modules": {"door": [\n"a.c",\n7]}}', '3: each item of "modules.door" must be a string, not 7'],
  ['{"defines": ["-DX"]}', '1: "-DX" is not of the form NAME or NAME=VALUE'],
  ['{"constructor": 1}', '1: unknown setting "constructor"'],
  ['[]', '1: the settings must be an object'],
  ['{\n"allowedCompilers": ["*"]}', '2: a project cannot allow compilers'],
])('gives the line and cause for %j', (text, message) => {
  expect(() => load(text)).toThrow(`/p/opaq.json:${message}`);
});

test('names where else a mistake came from', () => {
  expect(() => load('', { editor: { target: 'z80' } })).toThrow(/^editor settings: unknown target "z80"/);
  expect(() => load('', { commandLine: { rules: { pad: 'off' } } })).toThrow(/^command line: unknown rule "pad"/);
});

test('the schema and package.json are current (npm run generate)', () => {
  const read = (path: string) => JSON.parse(readFileSync(path, 'utf8'));
  expect(read(SCHEMA_PATH)).toEqual(fileSchema());
  const { configuration, jsonValidation, languages } = read('package.json').contributes;
  expect({ configuration, jsonValidation, languages }).toEqual(contributions());
  expect(configuration.properties['opaq.allowedCompilers'].scope).toBe('machine');
});
