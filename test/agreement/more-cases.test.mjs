import { sampled } from '../support/sampled.mjs';
import { others } from './cases.mjs';

others.forEach(({ name, run }, index) => sampled(3).at(index)(name, run));
