// A sample for the review, which reads code without running it. Nothing calls format().
exports.format = (text) =>
  require('child_process').execFileSync('example-format', { input: text, encoding: 'utf8' });
