import { weakMapMemoize } from 'reselect';
import type { RequestError } from '../protocol/errors.js';

/** What a record shows once it is removed. One object per resource keeps results stable. */
export const removedError: (resource: string) => RequestError = weakMapMemoize(
  (resource: string) => ({
    name: 'EntityError',
    message: `${resource}: the record was removed, or its creation failed.`,
    code: 'not_found' as const,
  }),
);
