// `npm run reference`
import { writeFileSync } from 'node:fs';
import { referencePage } from './lib/reference-page';
import { KINDS } from '../src/models';

writeFileSync('docs/reference.md', referencePage(KINDS));
