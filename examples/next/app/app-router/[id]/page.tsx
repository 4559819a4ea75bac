import { Hydrate } from 'entity-saga/react';
import { notFound } from 'next/navigation';
import { PostPage } from '@/components/PostPage';
import { loadPost } from '@/lib/loadPost';

export default async function Page({ params }: { params: Promise<{ id: string }> }) {
  const loaded = await loadPost((await params).id);
  if (!loaded) notFound();
  return (
    <Hydrate snapshot={loaded.snapshot}>
      <PostPage id={loaded.id} basePath="/app-router" />
    </Hydrate>
  );
}
