// Usage: node solc.js CONTRACT...
// Prints a line "FILE:LINE holds", "fails" or "open" for each assertion, as solc's model checker finds it with
// the z3 on PATH. It fails if that contradicts the comment after the assertion.
//
// The solver is solc's own callback. Unlike the command solcjs, that goes on after a query runs out of time.
const fs = require('fs');
const path = require('path');
const solc = require('solc');
const { smtCallback } = require('solc/smtchecker');
const { smtSolver } = require('solc/smtsolver');

const outcomes = [
  [/is safe/, 'holds'],
  [/violation happens here/, 'fails'],
];

function messagesFor(name, content) {
  const modelChecker = { engine: 'chc', solvers: ['smtlib2'], targets: ['assert'], showProvedSafe: true };
  const input = { language: 'Solidity', sources: { [name]: { content } }, settings: { modelChecker } };
  return JSON.parse(solc.compile(JSON.stringify(input), { smtSolver: smtCallback(smtSolver) })).errors ?? [];
}

for (const file of process.argv.slice(2)) {
  const name = path.basename(file);
  const content = fs.readFileSync(file, 'utf8');
  const messages = messagesFor(name, content);
  for (const error of messages.filter((m) => m.severity === 'error')) {
    throw new Error(error.formattedMessage);
  }
  for (const assertion of content.matchAll(/assert\(.*\/\/ (holds|fails)$/gm)) {
    const said = messages.filter((m) => m.sourceLocation?.start === assertion.index).map((m) => m.message);
    const [, outcome] = outcomes.find(([words]) => words.test(said.join())) ?? [null, 'open'];
    const place = `${name}:${content.slice(0, assertion.index).split('\n').length}`;
    console.log(place, outcome);
    if (outcome !== 'open' && outcome !== assertion[1]) {
      throw new Error(`${place}: the assertion ${assertion[1]}`);
    }
  }
}
