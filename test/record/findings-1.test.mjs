import { recordFindings } from './findings.mjs';

recordFindings(0);
