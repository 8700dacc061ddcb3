import { setImmediate } from 'node:timers/promises';
import { afterEach } from 'vitest';

// Tests that wait for compilers block the worker, and vitest fails a run whose worker is silent for a minute.
afterEach(() => setImmediate());
