import { createEntitySaga, restEndpoints } from 'entity-saga';
import { collection, type ListParams } from './api.js';

export interface User {
  id: number;
  name: string;
  username: string;
  email: string;
  phone?: string;
  website?: string;
  company?: { name: string; catchPhrase?: string };
}

/** Users. Those asked for in the same tick are fetched in one call. */
export const users = createEntitySaga({
  name: 'users',
  ...restEndpoints<User, ListParams>(collection('users')),
});
