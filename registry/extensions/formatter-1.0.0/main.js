// A sample for the review, which reads code without running it. Nothing calls format().
exports.format = (text) => text.replace(/ +$/gm, '');
