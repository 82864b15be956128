export { validate } from 'schema-utils';
