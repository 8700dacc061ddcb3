// For tests, which get the parser loaded with it. Scripts can't wait at the top level, and load it themselves.
import './workspace';

export * from './disk-project';
