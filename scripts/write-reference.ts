// `npm run reference`
import { writeFileSync } from 'node:fs';
import { referencePage } from '../src/language/features/reference';
import { KINDS } from '../src/models';

writeFileSync('docs/reference.md', referencePage(KINDS));
