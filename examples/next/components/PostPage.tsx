'use client';

import { useEntity, useEntityList } from 'entity-saga/react';
import { comments, posts, users } from 'entity-saga/sagas';
import Link from 'next/link';
import { Loaded } from './Loaded';

function Author({ id }: { id: number }) {
  const author = useEntity(users, id);
  return <Loaded result={author}>{({ name }) => name}</Loaded>;
}

function Comments({ postId }: { postId: number }) {
  const list = useEntityList(comments, { postId });
  return (
    <section aria-label="Comments">
      <h2>Comments</h2>
      <Loaded result={list}>
        {(all) =>
          all.map(({ id, name, body }) => (
            <p key={id}>
              <strong>{name}</strong> {body}
            </p>
          ))
        }
      </Loaded>
    </section>
  );
}

function PostLinks({ currentId, basePath }: { currentId: number; basePath: string }) {
  const list = useEntityList(posts, {});
  return (
    <nav aria-label="Posts">
      <Loaded result={list}>
        {(all) =>
          all.map(({ id, title }) => (
            <Link
              key={id}
              href={`${basePath}/${id}`}
              aria-current={id === currentId ? 'page' : undefined}
            >
              {title}
            </Link>
          ))
        }
      </Loaded>
      <Link href={`${basePath}/999`}>A post that does not exist</Link>
    </nav>
  );
}

/** Both routers render this. Its hooks fetch only what the server's snapshot lacks. */
export function PostPage({ id, basePath }: { id: number; basePath: string }) {
  const post = useEntity(posts, id);
  return (
    <main className="columns">
      <article>
        <Loaded result={post}>
          {({ title, body, userId }) => (
            <>
              <h1>{title}</h1>
              <p className="byline">
                By <Author id={userId} />
              </p>
              <p>{body}</p>
              <button onClick={() => post.refetch()} aria-busy={post.isFetching}>
                Fetch again from the browser
              </button>
              <Comments postId={id} />
            </>
          )}
        </Loaded>
      </article>
      <PostLinks currentId={id} basePath={basePath} />
    </main>
  );
}
