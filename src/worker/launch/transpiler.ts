export { createJiti } from 'jiti/static';
