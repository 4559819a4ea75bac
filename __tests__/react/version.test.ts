import { version } from 'react';
import { version as domVersion } from 'react-dom';

it('runs on the major version of React that its jest project is for', () => {
  const expected = expect.stringMatching(`^${globalThis.REACT_MAJOR ?? 19}\\.`);
  expect([version, domVersion]).toEqual([expected, expected]);
});
