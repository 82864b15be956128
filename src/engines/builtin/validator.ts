// Built as a file of its own, which `loader-api.ts` loads only when there are options to validate.
export { validate } from 'schema-utils';
