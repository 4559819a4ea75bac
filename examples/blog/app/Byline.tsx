import { useEntity } from 'entity-saga/react';
import { users } from 'entity-saga/sagas';
import { Link } from './navigation.js';

/** Each byline asks for its own author. The loader makes one call for all of them. */
export function Byline({ userId }: { userId: number }) {
  const { data: author, error } = useEntity(users, userId);
  return (
    <p className="byline">
      by <Link href={`/authors/${userId}`}>{author?.name ?? (error ? 'its author' : '…')}</Link>
    </p>
  );
}
