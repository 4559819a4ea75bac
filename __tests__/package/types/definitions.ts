import { configureStore, createSlice } from '@reduxjs/toolkit';
import {
  combineEntitySagas,
  createEntitySaga,
  dehydrate,
  dispatchAndWait,
  hydrate,
  isLoaded,
  putAndWait,
  restEndpoints,
  shape,
  takeLatestBy,
  watchRequest,
} from 'entity-saga';
import type { DataOf, RequestError, RowOf } from 'entity-saga';
import { drain } from 'entity-saga/server';
import { createTestStore, manualFetcher } from 'entity-saga/testing';
import { applyMiddleware, combineReducers, legacy_createStore as createStore } from 'redux';
import createSagaMiddleware, { type SagaIterator } from 'redux-saga';
import { call, put, take } from 'redux-saga/effects';
import * as v from 'valibot';
import { z } from 'zod';
import { exactly } from './expect.js';

declare module 'entity-saga' {
  interface Register {
    context: { token: string };
  }
}

export interface User {
  id: number;
  name: string;
}
export interface Post {
  id: number;
  title: string;
  likes: number;
  author: User;
  editor?: User | null;
  readers: User[];
}
declare const api: {
  users(ids: number[]): Promise<User[]>;
  post(id: number, signal: AbortSignal): Promise<Post | null>;
  posts(
    params: object,
    cursor?: string,
  ): Promise<{ items: Pick<Post, 'id' | 'title'>[]; next?: string }>;
  save(...args: unknown[]): Promise<Post>;
};

export const users = createEntitySaga({
  name: 'users',
  fetchMany: (ids: number[]) => api.users(ids),
});
export const posts = createEntitySaga({
  name: 'posts',
  fetchOne: (id: number, { signal, context }) => {
    exactly<string>()(context.token);
    return api.post(id, signal);
  },
  fetchList: (params: { tag?: string }, { cursor }) => api.posts(params, cursor as string),
  create: (input: { title: string }) => api.save(input),
  update: (id: number, patch: { title?: string }) => api.save(id, patch),
  remove: async (_id: number) => {},
  mutations: {
    like: {
      run: (id, by: number, { signal }) => api.save(id, by, signal),
      optimistic: (row, by: number) => ({ ...row, likes: row.likes + by }),
    },
    publish: { run: (id: number) => api.save(id) },
  },
  relations: { author: users, editor: users, readers: [users] },
  requires: (post) => [users.actions.request(post.author.id)],
  invalidates: ({ record }) => [record && users.actions.invalidate(record.author)],
  subscribe: (id, emit) => () => emit({ id, title: 'Edited' }),
  selectRoot: (state: { entities: unknown }) => state.entities,
});

export const entities = combineEntitySagas([posts, users]);
const sagaMiddleware = createSagaMiddleware();
export const store = createStore(
  combineReducers({ entities: entities.reducer }),
  applyMiddleware(sagaMiddleware),
);
const task = sagaMiddleware.run(entities.rootSaga, { token: 't' });
// @ts-expect-error the context has a registered type
sagaMiddleware.run(entities.rootSaga, { token: 1 });

// Actions fit redux and Redux Toolkit.
const toolkit = configureStore({ reducer: { entities: entities.reducer, users: users.reducer } });
toolkit.dispatch(posts.actions.request(1));
store.dispatch(posts.actions.requestList());
store.dispatch(
  watchRequest(posts.actions.requestList({ tag: 'a' }, { force: true }), { pollMs: 1 }),
);
store.dispatch(hydrate(dehydrate(toolkit.getState().entities)));
createSlice({
  name: 'titles',
  initialState: [] as string[],
  reducers: {},
  extraReducers: (builder) =>
    builder
      .addCase(posts.actions.success, (_, { payload }) => payload.map((row) => row.title))
      .addCase(posts.actions.failure, (_, { payload }) => [payload.message])
      .addMatcher(posts.actions.success.of('update'), (_, { meta }) => [meta.kind]),
});

// Wrong ids, params and patches do not compile.
// @ts-expect-error the id is a number
posts.actions.request('1');
// @ts-expect-error an id is required
posts.actions.request(undefined);
// @ts-expect-error no such param
posts.actions.requestList({ tags: 'a' });
// @ts-expect-error the param is a string
posts.selectors.list({}, { tag: 1 });
// @ts-expect-error no such field in the patch
posts.actions.update(1, { likes: 2 });
// @ts-expect-error the input needs a title
posts.actions.create({});
// @ts-expect-error the lists are named by params
posts.actions.create({ title: '' }, { lists: [{ tag: 1 }] });
// @ts-expect-error the argument is a number
posts.actions.like(1, 'many');
posts.actions.like(1, 2);
posts.actions.publish(1);

// A creator whose fetcher is missing does not compile.
// @ts-expect-error no fetchList
users.actions.requestList();
// @ts-expect-error no update
users.actions.update(1, {});
// @ts-expect-error no such mutation
posts.actions.dislike(1);

// A relation is its record or its id in data, and an id in rows.
const state = store.getState();
const result = posts.selectors.one(state, '1');
if (result.status === 'success') {
  exactly<User | number>()(result.data.author);
  exactly<User | number | null | undefined>()(result.data.editor);
  exactly<(User | number)[]>()(result.data.readers);
  if (isLoaded(result.data.author)) exactly<User>()(result.data.author);
} else if (result.status === 'failure') {
  exactly<RequestError>()(result.error);
}
exactly<number>()(state.entities.posts.by_id['1']!.author);
exactly<number[]>()(posts.selectors.all(state)[0]!.readers);
exactly<RowOf<typeof posts> | undefined>()(posts.selectors.byId(state, 1));
exactly<readonly string[]>()(state.entities.users.all_ids);
exactly<DataOf<typeof posts>[]>()(posts.selectors.list(state).data);

// Waiting gives the request's data.
exactly<Promise<User>>()(dispatchAndWait(store, users.actions.request(1)));
exactly<Promise<DataOf<typeof posts>[]>>()(dispatchAndWait(store, posts.actions.requestList()));
exactly<Promise<undefined>>()(dispatchAndWait(store, posts.actions.remove(1)));
void drain(store, task).then(({ failed }) => exactly<string[]>()(failed));
export function* saga() {
  exactly<User>()(yield* putAndWait(users.actions.request(1)));
  yield put(posts.actions.invalidateList());
  yield take(posts.actions.success);
  yield take(posts.actions.success.of('update'));
  yield takeLatestBy(
    posts.actions.request,
    ({ payload }) => payload.id,
    () => {},
  );
  yield call(entities.rootSaga);
}

// The record's type comes from validate, else one, else many, else list.
const fetchOne = (id: string) => fetch(`/tags/${id}`);
const zodTags = createEntitySaga({
  name: 'tags',
  fetchOne,
  validate: z.object({ id: z.string(), n: z.coerce.number() }),
});
const valibotTags = createEntitySaga({
  name: 'tags',
  fetchOne,
  validate: v.object({ id: v.string() }),
});
const shaped = createEntitySaga({ name: 'users', fetchOne, validate: shape<User>() });
const untyped = createEntitySaga({ name: 'users', fetchOne });
const listed = createEntitySaga({
  name: 'users',
  fetchList: async (params: { team: string }) => api.users([params.team.length]),
});
const bySaga = createEntitySaga({
  name: 'users',
  *fetchOne(id: number) {
    const [user]: User[] = yield call(api.users, [id]);
    return user;
  },
});
exactly<{ id: string; n: number }[]>()(zodTags.selectors.all(state));
exactly<{ id: string }[]>()(valibotTags.selectors.all(state));
exactly<User[]>()(shaped.selectors.all(state));
exactly<Record<string, unknown>[]>()(untyped.selectors.all(state));
exactly<User[]>()(listed.selectors.all(state));
exactly<User[]>()(bySaga.selectors.all(state));
// @ts-expect-error these params are required
listed.actions.requestList();
// @ts-expect-error no fetchOne or fetchMany
listed.actions.request(1);
// @ts-expect-error no such option
createEntitySaga({ name: 'users', fetchOne, ttl: 5 });

export const rest = createEntitySaga({
  name: 'users',
  ...restEndpoints<User, { team?: string }>({
    url: '/users',
    headers: ({ context }) => ({ authorization: context.token }),
  }),
  requires: (user) => [posts.actions.requestList({ tag: user.name })],
});
exactly<Promise<User>>()(dispatchAndWait(store, rest.actions.update(1, { name: 'Ada' })));
// @ts-expect-error the id is a number
rest.actions.remove('1');

// A key other than the record's id, an envelope, and a resource that invalidates itself.
export const people = createEntitySaga({
  name: 'people',
  ...restEndpoints<User, object, number | 'me'>({
    url: '/people',
    readList: (body: { data: User[] }) => body.data,
  }),
  invalidates: () => [people.actions.invalidateList()],
});
exactly<Promise<User>>()(dispatchAndWait(store, people.actions.request('me')));
export const { actions, selectors } = people;
export function* annotated(): SagaIterator {
  exactly<User>()(yield* putAndWait(actions.request(1)));
}

// Resources may refer to each other.
interface Team {
  id: string;
  members: Member[];
}
interface Member {
  id: number;
  team: Team;
  teamId: string;
}
declare const load: <Found>(id: unknown) => Promise<Found>;
const teams = createEntitySaga({
  name: 'teams',
  fetchOne: (id: string) => load<Team>(id),
  relations: () => ({ members: [members] }),
  requires: (team) => team.members.map(({ id }) => members.actions.request(id)),
});
const members = createEntitySaga({
  name: 'members',
  fetchOne: (id: number) => load<Member>(id),
  relations: () => ({ team: teams }),
  requires: (member) => [teams.actions.request(member.teamId)],
});
const member = teams.selectors.one(state, 'a').data?.members[0];
if (isLoaded(member) && isLoaded(member.team)) exactly<string>()(member.team.id);
exactly<string>()(members.selectors.all(state)[0]!.team);

// The testing kit keeps the types.
const manual = createEntitySaga({ name: 'users', fetchOne: manualFetcher<[id: number], User>() });
const testStore = createTestStore([manual], { seed: { users: [{ id: 1, name: 'Ada' }] } });
exactly<User>()(testStore.getState().entities.users.by_id['1']!);
exactly<Promise<User>>()(dispatchAndWait(testStore, manual.actions.request(1)));
// @ts-expect-error no such resource
createTestStore([manual], { seed: { posts: [] } });
