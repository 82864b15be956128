import { recordFindings } from './findings.mjs';

recordFindings(1);
