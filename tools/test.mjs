import { heading, installDependencies, run } from './shell.mjs';
import { installSystemPackages } from './system-packages.mjs';

installDependencies();
installSystemPackages();

heading('Linting');
run('npm', ['run', '--silent', 'lint']);
heading('Checking types');
run('npm', ['run', '--silent', 'typecheck']);
heading('Preparing the real projects and the editor');
run('npx', ['tsx', 'test/support/prepare.ts']);
heading('Testing');
run('npx', ['vitest', 'run', ...process.argv.slice(2)]);
