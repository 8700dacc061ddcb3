/** An indented text as files. A line `//- name` starts a file; what comes before the first is main.c. */
export function filesOfExample(example: string): Record<string, string> {
  const indent = /^\n( *)/.exec(example)?.[1] ?? '';
  const lines = example.split('\n').map((line) => (line.startsWith(indent) ? line.slice(indent.length) : line));
  const files: Record<string, string> = {};
  let name = 'main.c';
  for (const line of lines) {
    if (line.startsWith('//- ')) files[(name = line.slice(4).trim())] = '';
    else if (name in files || line.trim() !== '') files[name] = `${files[name] ?? ''}${line}\n`;
  }
  return Object.fromEntries(Object.entries(files).map(([path, text]) => [path, `${text.trimEnd()}\n`]));
}
