export const farewell = 'This line came from a chunk of its own.';
