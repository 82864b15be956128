import greeting from '../loaders/text.js!../loaders/shout.js?marks=3!./greeting.txt';

console.log(greeting);
import('./farewell.js').then(({ farewell }) => console.log(farewell));
