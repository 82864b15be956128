module.exports = function shout(text) {
  const { marks = 1 } = this.getOptions();
  return text.trim().toUpperCase() + '!'.repeat(Number(marks));
};
