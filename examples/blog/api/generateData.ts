import type { Comment, Post, User } from 'entity-saga/sagas';
import { essays, penNames, readers } from './essays.js';

const handleOf = (name: string): string => name.toLowerCase().replace(/\W+/g, '-');
const emailOf = (name: string): string => `${handleOf(name)}@example.com`;

/** A JSONPlaceholder-shaped database, the same at every start. */
export function generateData(): { users: User[]; posts: Post[]; comments: Comment[] } {
  const users = penNames.map((name, i) => ({
    id: i + 1,
    name,
    username: handleOf(name),
    email: emailOf(name),
  }));
  const posts = essays.map(({ by, title, paragraphs }, i) => ({
    id: i + 1,
    userId: penNames.indexOf(by) + 1,
    title,
    body: paragraphs.join('\n\n'),
  }));
  const comments = essays
    .flatMap(({ replies }, i) => replies.map((body) => ({ postId: i + 1, body })))
    .map((comment, i) => {
      const name = readers[i % readers.length]!;
      return { id: i + 1, name, email: emailOf(name), ...comment };
    });
  return { users, posts, comments };
}
