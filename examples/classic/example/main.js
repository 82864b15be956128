const c = require('d!c');

console.log(c);
