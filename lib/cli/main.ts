#!/usr/bin/env node
// The `tenon` executable.
import process from 'node:process';
import { runCommand } from './run.ts';
import { shield } from './shield.ts';

const { io, exit } = shield(process, console);
runCommand(process.argv.slice(2), io).then(exit);
