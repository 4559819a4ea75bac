import { combineEntitySagas, createEntitySaga, restEndpoints } from 'entity-saga';

test.each([
  [() => createEntitySaga({ name: 'posts', fetchAll() {} }), 'posts: there is no option fetchAll.'],
  [
    () => createEntitySaga({ name: 'posts', fetchone() {} }),
    'posts: there is no option fetchone. Did you mean fetchOne?',
  ],
  [
    () => restEndpoints({ url: '/a', header: {} }),
    'restEndpoints: there is no option header. Did you mean headers?',
  ],
  [
    () => combineEntitySagas([], { selectRoot() {} }),
    'combineEntitySagas: there is no option selectRoot.',
  ],
])('a misspelt option is refused (%#)', (make, message) => {
  expect(make).toThrow(new TypeError(message));
});
