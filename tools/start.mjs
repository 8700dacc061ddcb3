import { join } from 'node:path';
import { attempt, heading, installDependencies, isOnPath, readJson, root, run } from './shell.mjs';

const example = join(root, 'test', 'example');
const { bin, version } = readJson('package.json');
const vsix = `opaq-${version}.vsix`;

function demonstrate(...args) {
  heading(`opaq ${args.join(' ')}`);
  const status = attempt(process.execPath, [join(root, bin.opaq), ...args], { cwd: example });
  // `check` exits with 1 because the example has findings on purpose.
  if (status > (args[0] === 'check' ? 1 : 0)) process.exit(status);
}

installDependencies();
heading(`Building ${vsix}`);
run('npm', ['run', '--silent', 'package']);

demonstrate('check');
demonstrate('layout', 'keypad.h');
demonstrate('refactor', 'move', 'door');

if (isOnPath('code')) {
  heading('Opening the example in VS Code');
  run('code', ['--new-window', `--extensionDevelopmentPath=${root}`, example, join(example, 'door.h')]);
} else {
  heading('Next');
  console.log(
    `\`code\` is not on PATH. In VS Code, run "Extensions: Install from VSIX…" on ${vsix}, then open test/example.`,
  );
}
